#!/bin/bash
# Boots Debian's kernel in QEMU and runs checks.js in it, against the built service.
# Needs Debian 12 or 13 on x86-64. `run.sh PATTERN` runs only the checks whose names match.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd -P)
checkout=$(cd "$here/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/kettled/kernel
MODULES=(netfs 9pnet 9pnet_virtio 9p i2c-dev cn wire w1_therm industrialio kfifo_buf industrialio-triggered-buffer
  maxim_thermocouple max31856)

fail() { echo "test:kernel: $*" >&2; exit 1; }

install_tools() {
  local missing=() package
  for package in qemu-system-x86 cpio xz-utils build-essential libelf1 udev; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return
  [ "$(id -u)" -eq 0 ] || fail "run \`sudo apt install ${missing[*]}\` first."
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Debian signs an image some time after it builds the headers, and drops old headers, so the newest of one may lack the other.
download_newest_whole_release() {
  local image
  for release in $(apt-cache pkgnames linux-headers-6.12. | sed -n 's/^linux-headers-\([^-]*-amd64\)$/\1/p' | sort -rV); do
    for image in "linux-image-$release" "linux-image-$release-unsigned"; do
      rm -rf "$cache"
      mkdir -p "$cache"
      (cd "$cache" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download busybox-static "$image" \
        "linux-headers-$release" "linux-headers-${release%-amd64}-common" "linux-kbuild-${release%-amd64}") && return
    done
  done
  fail "apt has no Linux 6.12 with both its image and its headers: run \`sudo apt update\`, on Debian 12 or 13."
}

# The packages are unpacked, not installed: this machine's own kernel and boot loader are left alone.
fetch_kernel() {
  [ -f "$cache/release" ] && return
  [ "$(id -u)" -ne 0 ] || apt-get update -qq
  local release deb
  echo "Fetching Linux into $cache"
  download_newest_whole_release
  for deb in "$cache"/*.deb; do dpkg-deb -x "$deb" "$cache/root" && rm "$deb"; done
  sed -i "s# /usr/src/# $cache/root/usr/src/#" "$cache/root/usr/src/linux-headers-$release/Makefile"
  # Without it the build skips BTF, which would need pahole.
  rm -f "$cache/root/usr/src/linux-headers-$release/vmlinux"
  echo "$release" >"$cache/release"
}

# Debian's kernel is built without this driver, and so is Raspberry Pi OS's.
fetch_max31865() {
  [ -s "$cache/module/max31865.c" ] && return
  (cd "$work" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download linux-source-6.12)
  mkdir -p "$cache/module"
  dpkg-deb --fsys-tarfile "$work"/linux-source-*.deb | tar -xO ./usr/src/linux-source-6.12.tar.xz |
    tar -xJO linux-source-6.12/drivers/iio/temperature/max31865.c >"$cache/module/max31865.c"
}

build_modules() {
  cmp -s "$here/pretend.c" "$cache/module/pretend.c" || cp "$here/pretend.c" "$cache/module/"
  [ "$cache/module/pretend.ko" -nt "$cache/module/pretend.c" ] && [ -f "$cache/module/max31865.ko" ] && return
  echo 'obj-m := pretend.o max31865.o' >"$cache/module/Kbuild"
  make -s -C "$cache/root/usr/src/linux-headers-$release" M="$cache/module" modules
}

build_initramfs() {
  local tree=$work/tree module
  mkdir -p "$tree"/{etc/udev/rules.d,modules}
  cp "$(find "$cache/root" -type f -path '*bin/busybox')" "$here/init" "$tree/"
  for module in "${MODULES[@]}"; do
    # Some kernels have some of them built in.
    find "$cache/root" -name "$module.ko.xz" -exec sh -c 'xz -dc "$1" >"$2"' - {} "$tree/modules/$module.ko" \;
  done
  cp "$cache"/module/*.ko "$tree/modules/"
  cp "$checkout/examples/udev/60-kettled.rules" "$tree/etc/udev/rules.d/"
  printf '%s\n' "${shared[@]}" >"$tree/shared"
  printf '%s\n' "$node" "$here/checks.js" "$pattern" >"$tree/command"
  (cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
}

[ "$(uname -m)" = x86_64 ] && command -v apt-get >/dev/null || fail 'this needs Debian on x86-64.'
pattern=${1:-}
node=$(node -p process.execPath)
shared=(/usr "$checkout" "$(realpath "$checkout/node_modules")" "$(dirname "$node")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

install_tools
fetch_kernel
release=$(cat "$cache/release")
fetch_max31865
build_modules
build_initramfs

shares=()
for index in "${!shared[@]}"; do
  shares+=(-virtfs "local,path=${shared[index]//,/,,},mount_tag=share$index,security_model=none,readonly=on,multidevs=remap")
done
echo "Booting Linux $release"
# With -icount the guest's clock counts instructions, a billion to the second, so a busy host does not spoil its timing.
timeout --foreground 3600 qemu-system-x86_64 -accel tcg -icount shift=0 -cpu Nehalem -m 1024 -nodefaults -nic none \
  -display none -no-reboot -serial stdio -kernel "$cache/root/boot/vmlinuz-$release" -initrd "$work/initramfs" \
  -append 'console=ttyS0 quiet loglevel=2 panic=-1 mitigations=off' "${shares[@]}" </dev/null | sed -u 's/\r$//' | tee "$work/log"
grep -qE '^[1-9][0-9]* passed, 0 failed$' "$work/log"
