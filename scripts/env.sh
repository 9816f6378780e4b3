# shellcheck shell=bash
# Shared by the scripts: where tools and build caches live, and which compiler builds the page.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

NOTCH_CACHE="${NOTCH_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/notch}"
export NOTCH_CACHE
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$NOTCH_CACHE/target}"
export PATH="$NOTCH_CACHE/tools/bin:$NOTCH_CACHE/python/bin:$PATH"

WASM_TARGET=wasm32-unknown-unknown
# Links to Debian's compiler. It exists only where rustup could not add the target.
FALLBACK_BIN="$NOTCH_CACHE/fallback/bin"

# Runs a command with the compiler that can build WebAssembly.
with_wasm() {
  if [ -x "$FALLBACK_BIN/rustc" ]; then
    # Two compilers in one target directory would rebuild each other's build scripts.
    PATH="$FALLBACK_BIN:$PATH" CARGO_TARGET_DIR="$CARGO_TARGET_DIR/fallback" "$@"
  else
    "$@"
  fi
}

has_wasm_target() {
  local libraries
  libraries=$(with_wasm rustc --print target-libdir --target "$WASM_TARGET" 2>/dev/null) &&
    compgen -G "$libraries/libstd-*.rlib" >/dev/null
}
