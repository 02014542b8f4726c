#!/usr/bin/env bash
# install.sh BUILD_FOLDER PREFIX MODULE...: installs the executables, man pages and shell completions.
set -euo pipefail
build=$1 prefix=${2/#\~/$HOME}
shift 2
share=$prefix/share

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
done
echo "Installed $* in $prefix/bin"
