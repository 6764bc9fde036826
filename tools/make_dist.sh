#!/usr/bin/env bash
# Packs a program with its manual and the shared libraries that a bare system
# lacks: make_dist.sh ARCHIVE PROGRAM NOTICES DOCUMENT...
set -euo pipefail
archive="$1" program="$2" notices="$3"
shift 3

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
install -m 644 "$notices" "$root/lib/COPYRIGHT"
tar --sort=name --mtime=@0 --owner=0 --group=0 -C "$staging" -c stratopt | gzip -n >"$archive"
