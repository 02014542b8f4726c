#!/usr/bin/env bash
# copy-package.sh PACKAGE FOLDER: puts a fresh copy of a Python package in the folder, with the licences.
set -euo pipefail
copy=$2/$(basename "$1")

mkdir -p "$2"
rm -rf "$copy"
cp -RL "$1" "$copy"
cp "$(dirname "$0")"/../LICENSE-* "$copy"
find "$copy" -name __pycache__ -prune -exec rm -r {} +
