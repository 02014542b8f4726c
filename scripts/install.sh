#!/usr/bin/env bash
# install.sh BUILD_FOLDER PREFIX MODULE...: installs the executables, man pages, shell completions,
# GRASS addons and QGIS plugin. Neither GRASS nor QGIS needs to be there.
set -euo pipefail
build=$1 prefix=${2/#\~/$HOME}
shift 2
share=$prefix/share
source=$(cd "$(dirname "$0")/.." && pwd)
addons=$share/landslip/grass

# The same layout as g.extension makes.
install_addon() {
    mkdir -p "$addons"/{scripts,docs/html,docs/man/man1}
    install -m 755 "$source/grass_wrappers/$1/$1.py" "$addons/scripts/$1"
    install -m 644 "$source/qgis_plugin/landslip/modules/$1.html" "$addons/docs/html"
    install -m 644 "$share/man/man1/$1.1" "$addons/docs/man/man1"
    "$source/scripts/copy-package.sh" "$source/grass_wrappers/landslip_grass" "$addons/etc/$1"
}

mkdir -p "$prefix/bin" "$share"/{man/man1,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
install -m 755 "$build/landslip-example" "$prefix/bin"
for module in "$@"; do
    executable=${module//./-}
    install -m 755 "$build/$executable" "$prefix/bin"
    ln -sf "$executable" "$prefix/bin/$module"
    "$build/$executable" --generate=man > "$share/man/man1/$module.1"
    "$build/$executable" --generate=bash > "$share/bash-completion/completions/$module"
    "$build/$executable" --generate=zsh > "$share/zsh/site-functions/_$module"
    "$build/$executable" --generate=fish > "$share/fish/vendor_completions.d/$module.fish"
    install_addon "$module"
done
"$source/scripts/copy-package.sh" "$source/qgis_plugin/landslip" "$share/landslip/qgis"

echo "Installed $* in $prefix/bin"
cd "$share/landslip"
echo "For GRASS, set GRASS_ADDON_BASE=$PWD/grass"
echo "For QGIS, set QGIS_PLUGINPATH=$PWD/qgis and enable Landslip in the plugin manager"
