# shellcheck shell=bash
# Building for Windows, for 32-bit Linux and for an old glibc. Source it after common.sh.

# The prefix of the GNU tools for target $1.
tools_for() {
    case $1 in
    *-windows-gnu) echo "${1%%-*}-w64-mingw32" ;;
    *) echo "${1%%-*}-linux-gnu" ;;
    esac
}

# Installs the C compiler and linker for target $1.
install_compiler() {
    case $1 in
    x86_64-pc-windows-gnu) set_up gcc-mingw-w64-x86-64-win32 ;;
    i686-pc-windows-gnu) set_up gcc-mingw-w64-i686-win32 ;;
    i686-unknown-linux-gnu) set_up gcc-i686-linux-gnu libc6-dev-i386-cross ;;
    esac
}

# Lets apt install packages of architecture $1.
add_architecture() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    if command -v dpkg >/dev/null && ! dpkg --print-foreign-architectures | grep -x "$1" >/dev/null; then
        "${as_root[@]}" dpkg --add-architecture "$1"
    fi
}

# Prints the folder of the standard library's source, from rustup or else from conda-forge.
std_source() {
    local prefix version
    prefix=$(rustc --print sysroot)
    if [[ ! -d $prefix/lib/rustlib/src ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "Rust's standard library for $1 is missing: run 'rustup target add $1'." >&2
            return 1
        fi
        version=$(rustc --version | cut -d' ' -f2)
        prefix=$(realpath --canonicalize-missing "$(target_dir)/cross/rust-src-$version")
        [[ -d $prefix ]] ||
            micromamba create --quiet --yes --prefix "$prefix" -c conda-forge --no-deps "rust-src=$version" >&2
    fi
    echo "$prefix/lib/rustlib/src/rust/library"
}

# Builds the standard library for target $1 into the sysroot $2.
build_std() {
    local source work=$2/work-$1 part
    source=$(std_source "$1") || return
    echo "Building Rust's standard library for $1" >&2
    mkdir -p "$work/src" "$work/lib" "$2/lib/rustlib/$1"
    printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n' >"$work/Cargo.toml"
    touch "$work/src/lib.rs"
    RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$source CARGO_ENCODED_RUSTFLAGS='' \
        cargo build --quiet --release -Zbuild-std=std,panic_unwind --target "$1" \
        --manifest-path "$work/Cargo.toml" --target-dir "$work/target" || return
    cp "$work/target/$1/release/deps"/lib*.{rlib,rmeta} "$work/lib"
    if [[ $1 == *-windows-gnu ]]; then
        for part in rsbegin rsend; do
            RUSTC_BOOTSTRAP=1 rustc --target "$1" --emit obj -O "$source/rtstartup/$part.rs" -o "$work/lib/$part.o"
        done
    fi
    mv "$work/lib" "$2/lib/rustlib/$1/lib"
    rm -r "$work"
}

# cross TARGET COMMAND [ARGUMENT...] runs a cargo command for TARGET, and installs what that needs.
cross() {
    local target=$1 flags sysroot linker
    read -ra flags <<<"${RUSTFLAGS:-}"
    install_compiler "$target"
    if [[ ! -d $(rustc --print target-libdir --target "$target") ]]; then
        sysroot=$(realpath --canonicalize-missing "$(target_dir)/cross/sysroot-$(rustc --version | cut -d' ' -f2)")
        if [[ -d $sysroot/lib/rustlib/$target/lib ]] || ! rustup target add "$target" 2>/dev/null; then
            [[ -d $sysroot/lib/rustlib/$target/lib ]] || build_std "$target" "$sysroot" || return
            flags+=(--sysroot "$sysroot")
        fi
    fi
    linker=CARGO_TARGET_$(tr a-z- A-Z_ <<<"$target")_LINKER
    env "$linker=$(tools_for "$target")-gcc" CARGO_ENCODED_RUSTFLAGS="$(IFS=$'\x1f' && echo "${flags[*]}")" \
        cargo "$2" --target "$target" "${@:3}"
}

# check_pinned TARGET DIRECTORY LIBRARY [RUNNER] builds the programs of tests/pinned in DIRECTORY,
# and compares the hashes of their pictures with those that Linux on x86-64 must give.
check_pinned() {
    local compile=("$(tools_for "$1")-gcc" -O1 -Wall -Werror -Iinclude -msse2 -mfpmath=sse -ffp-contract=off)
    local run=("${@:4}")
    "${compile[@]}" tests/c/same_bits.c "$3" -o "$2/same_bits.exe"
    "${compile[@]}" -Itests/c tests/pinned/large.c "$3" -lm -o "$2/large.exe"
    "${compile[@]}" -Ibenches -include tests/pinned/portable.h tests/pinned/scenes.c benches/util.c benches/scenes/*.c \
        "$3" -lm -o "$2/scenes.exe"
    "${run[@]}" "$2/same_bits.exe" 40 | diff --strip-trailing-cr tests/pinned/same_bits.txt -
    "${run[@]}" "$2/large.exe" 4 | diff --strip-trailing-cr tests/pinned/large.txt -
    cut -d' ' -f1 tests/pinned/scenes.txt | xargs -n 1 "${run[@]}" "$2/scenes.exe" >"$2/scenes.txt"
    diff --strip-trailing-cr tests/pinned/scenes.txt "$2/scenes.txt"
    echo "all $(cat tests/pinned/{same_bits,large,scenes}.txt | wc --lines) are the same"
}

# Prints the root of a glibc 2.17 for machine $1, x86_64 or aarch64.
old_glibc() {
    local prefix
    if [[ -n ${SYSROOT:-} ]]; then
        realpath "$SYSROOT"
        return
    fi
    prefix=$(realpath --canonicalize-missing "$(target_dir)/cross/glibc-2.17-$1")
    if [[ ! -d $prefix ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "Install micromamba, or set SYSROOT to the root of a glibc 2.17 with its headers." >&2
            return 1
        fi
        micromamba create --quiet --yes --prefix "$prefix" -c conda-forge "sysroot_linux-${1/x86_64/64}=2.17" >&2
    fi
    echo "$prefix/$1-conda-linux-gnu/sysroot"
}

# Prints the newest version of glibc that any of the files needs.
glibc_needed() {
    readelf --version-info --wide "$@" | grep -o 'GLIBC_2[0-9.]*' | cut -d_ -f2 | sort --version-sort | tail -n 1
}
