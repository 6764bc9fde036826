#!/usr/bin/env bash
# Packs a program with its manual and the shared libraries that a bare system
# lacks: make_dist.sh ARCHIVE PROGRAM DOCUMENT...
set -euo pipefail
archive="$1" program="$2"
shift 2

staging="$(mktemp -d)"
trap 'rm -r "$staging"' EXIT
root="$staging/stratopt"
mkdir -p "$root/lib"
install -m 755 "$program" "$root/stratopt"
cp --parents --dereference --no-preserve=mode "$@" "$root"

ldd "$program" | while read -r name _ path _; do
  [[ "$name" == libabsl* || "$name" == libhwy* ]] || continue
  install -m 644 "$path" "$root/lib/$name"
done
for notice in /usr/share/doc/lib{absl,hwy}-dev/copyright; do
  [[ ! -f "$notice" ]] || cat "$notice" >>"$root/lib/COPYRIGHT"
done
tar --sort=name --mtime=@0 --owner=0 --group=0 -C "$staging" -c stratopt | gzip -n >"$archive"
