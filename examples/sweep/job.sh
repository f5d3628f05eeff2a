#!/bin/sh
# Usage: job.sh POLYNOMIAL
# Writes the result to results/, under a name that depends only on the polynomial. A job that has one is not run again.
set -eu
name=$(printf '%s' "$1" | tr -d ' \t\r' | sed 's/\*/_/g; s/\//_over_/g')
[ -n "$name" ] || exit 0
result="results/$name.json"
[ -e "$result" ] && exit 0
mkdir -p results

# Only a finished job gets the name, so one that is killed leaves nothing that looks like a result.
draft=$(mktemp results/draft.XXXXXX)
trap 'rm -f "$draft"' EXIT
dmod --format json --threads 1 --timeout "${JOB_SECONDS:-600}" --memory "${JOB_GIB:-3}" \
    "$(dirname "$0")/curve.dmod" "$1" >"$draft"
mv "$draft" "$result"
