#!/bin/sh
# Install Debian 13's Blender 4.3 in a folder of its own (1.8 GB), for machines without a recent one.
# Usage: debian_blender.sh FOLDER. Does nothing if the folder is ready.
set -eu
root=$1

[ -e "$root/ready" ] && exit 0
mkdir -p "$(dirname "$root")"
exec 9>"$root.lock"
flock 9
[ -e "$root/ready" ] && exit 0

[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
# The machine's own mirror, if it has one for Debian; otherwise debootstrap's default.
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)

echo "Installing Blender 4.3 in $root" >&2
$as_root debootstrap --variant=minbase trixie "$root" $mirror >/dev/null
$as_root chroot "$root" apt-get update -qq
$as_root chroot "$root" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io -o Dpkg::Use-Pty=0 \
    blender python3-numpy libgl1-mesa-dri libegl1 patchelf >/dev/null
$as_root chroot "$root" apt-get clean

# Run it from outside the chroot, with the folder's own loader and libraries. It then needs no
# root, and sees the machine's files and screens.
triplet=$(uname -m)-linux-gnu
loader=$(ls "$root/usr/lib/$triplet"/ld-linux-*.so.*)
# Relative to the running program, so that the machine's own programs keep their own libraries.
lib='$ORIGIN/../lib'
libraries=$lib/$triplet:$lib/$triplet/blas:$lib/$triplet/lapack:$lib/$triplet/pulseaudio:$lib
for program in blender python3.13; do
    $as_root chroot "$root" patchelf --set-interpreter "$loader" "/usr/bin/$program"
done
$as_root tee "$root/blender" >/dev/null <<LAUNCHER
#!/bin/sh
export LD_LIBRARY_PATH='$libraries'
export __EGL_VENDOR_LIBRARY_DIRS="$root/usr/share/glvnd/egl_vendor.d"
export BLENDER_SYSTEM_RESOURCES="$root/usr/share/blender" BLENDER_SYSTEM_PYTHON="$root/usr"
exec "$root/usr/bin/blender" "\$@"
LAUNCHER
$as_root chmod +x "$root/blender"
$as_root touch "$root/ready"
