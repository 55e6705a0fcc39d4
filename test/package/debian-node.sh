#!/usr/bin/env bash
# debian-node.sh ARCH FOLDER unpacks Debian 13's Node, and all that it needs, for another processor.
# It is the Node of Raspberry Pi OS 13. This machine's own packages and lists are left alone.
set -euo pipefail
arch=$1 folder=$2
apt=$(mktemp -d)
trap 'rm -rf "$apt"' EXIT

mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
[ -n "$mirror" ] || { echo "This needs Debian's packages: run \`sudo apt update\`, on Debian 12 or 13." >&2 && exit 1; }
mkdir -p "$apt"/{lists,archives}/partial "$folder"
touch "$apt/status"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >"$apt/sources.list"
options=(-qq -o APT::Architecture="$arch" -o APT::Architectures="$arch" -o APT::Sandbox::User="$(id -un)"
  -o Dir::Etc::SourceList="$apt/sources.list" -o Dir::Etc::SourceParts=- -o Dir::State::Lists="$apt/lists"
  -o Dir::State::Status="$apt/status" -o Dir::Cache="$apt" -o Debug::NoLocking=true)
apt-get "${options[@]}" update
apt-get "${options[@]}" install --download-only --no-install-recommends -y nodejs libnode-dev
for deb in "$apt"/archives/*.deb; do dpkg-deb -x "$deb" "$folder"; done
ln -s usr/lib "$folder/lib"
