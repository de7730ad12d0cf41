# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the repository.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here; assuming that you have the equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package; do
        dpkg-query --show --showformat '${Status}\n' "$package" 2>/dev/null | grep ' installed$' >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# Installs what is missing of a C compiler, Rust and the Debian packages named as arguments.
set_up() {
    install_packages build-essential "$@"
    if ! command -v cargo >/dev/null; then
        install_packages ca-certificates curl
        echo "Installing Rust with rustup" >&2
        curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y
    fi
}

# The directory that Cargo builds in.
target_dir() {
    echo "${CARGO_TARGET_DIR:-target}"
}
