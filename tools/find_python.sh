#!/bin/sh
# Print the path of a Python of the given version (3.11 or 3.13): from PATH, pyenv or uv.
version=$1

offer() {
    "$@" -c "
import sys
assert '%d.%d' % sys.version_info[:2] == '$version'
print(sys.executable)" 2>/dev/null && exit 0
}

offer "python$version"
offer python3
for installed in $(pyenv versions --bare 2>/dev/null | grep "^$version\."); do
    offer env PYENV_VERSION="$installed" pyenv exec python
done
offer uv run --no-project --python "$version" python

echo "Python $version was not found, and bpy needs exactly that version." >&2
echo "Install it with your package manager, or install uv, which fetches it." >&2
exit 1
