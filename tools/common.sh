# shellcheck shell=bash
# Sourced by the scripts beside it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# need JOB...: installs what packages.txt lists for the jobs.
need() {
  local job packages=()
  for job; do
    mapfile -t -O "${#packages[@]}" packages < <(sed -n "s/^$job //p" "$root/tools/packages.txt" | tr ' ' '\n')
  done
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
