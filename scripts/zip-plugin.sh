#!/usr/bin/env bash
# zip-plugin.sh FOLDER: writes landslip-qgis.zip there, for QGIS's "Install from ZIP".
set -euo pipefail
scripts=$(dirname "$0")
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

"$scripts/copy-package.sh" "$scripts/../qgis_plugin/landslip" "$stage"
(cd "$stage" && zip -qrX landslip-qgis.zip landslip)
mkdir -p "$1"
mv "$stage/landslip-qgis.zip" "$1"
