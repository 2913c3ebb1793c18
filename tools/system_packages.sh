#!/bin/sh
# Install the missing Debian packages for `run` (the bpy wheel), for `test` (windows and browsers
# too), or for `debootstrap` (a Blender from another Debian release).
set -eu

packages="libgl1 libsm6 libice6 libx11-6 libxext6 libxfixes3 libxi6 libxkbcommon0 libxrender1
    libxxf86vm1 libgomp1 libegl1 libegl-mesa0 libgl1-mesa-dri"
if [ "$1" = test ]; then
    packages="$packages git xvfb xauth xdotool imagemagick chromium chromium-driver glpk-utils"
elif [ "$1" = debootstrap ]; then
    packages="debootstrap debian-archive-keyring"
fi
python3 -c "import ensurepip" 2>/dev/null || packages="$packages python3-venv"

if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. On Linux, install the equivalents of:" $packages >&2
    exit 0
fi

missing=
for package in $packages; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q "ok installed" ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing system packages:$missing" >&2
[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends $missing >/dev/null
