# shellcheck shell=bash
# Sourced by the scripts beside it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=/dev/null
system=$(. /etc/os-release 2>/dev/null && echo "${ID:-}-${VERSION_ID:-}") || true
# What is fetched or built for other targets, and does not depend on the checkout.
# shellcheck disable=SC2034
cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/lnf/$system

# packages_for JOB...: prints what packages.txt lists for the jobs.
packages_for() {
  local job
  for job; do
    sed -n "s/^$job //p" "$root/tools/packages.txt" | tr ' ' '\n'
  done
}

# need JOB...: installs that.
need() {
  local packages
  mapfile -t packages < <(packages_for "$@")
  "$root/tools/require" "${packages[@]}"
}

# Runs Bazel in the checkout. BAZEL names another command to use.
run_bazel() {
  (cd "$root" && "${BAZEL:-bazel}" "$@")
}

# build TARGET...: builds, leaving standard input and output alone.
build() {
  run_bazel build --show_result=0 --ui_event_filters=-info "$@" >&2 </dev/null
}
