# shellcheck shell=bash
# Finds what this machine lacks and installs it. Sourced by the other tools: call the need_*
# functions, then install_missing.

CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/pellucid"
missing=()

# Each need's package for apt, dnf and pacman.
package_for() {
    local names
    case "$1" in
        cc) names=(gcc gcc gcc) ;;
        c++) names=(g++ gcc-c++ gcc) ;;
        python) names=(python3-venv python3 python) ;;
        osmesa) names=(libosmesa6 mesa-compat-libOSMesa mesa) ;;
        vulkan-loader) names=(libvulkan1 vulkan-loader vulkan-icd-loader) ;;
        lavapipe) names=(mesa-vulkan-drivers mesa-vulkan-drivers vulkan-swrast) ;;
        swiftshader) names=(chromium-common chromium-common chromium) ;;
        headless-chromium) names=(chromium-headless-shell chromium-headless chromium) ;;
        cmake) names=(cmake cmake cmake) ;;
        make) names=(make make make) ;;
        pkg-config) names=(pkg-config pkgconf-pkg-config pkgconf) ;;
        vulkan-headers) names=(libvulkan-dev vulkan-loader-devel vulkan-headers) ;;
        glslc) names=(glslc glslc shaderc) ;;
        renderdoc) names=(renderdoccmd renderdoc renderdoc) ;;
        shellcheck) names=(shellcheck ShellCheck shellcheck) ;;
        xvfb) names=(xvfb xorg-x11-server-Xvfb xorg-server-xvfb) ;;
        xdotool) names=(xdotool xdotool xdotool) ;;
        xkbcommon) names=(libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11) ;;
        xcursor) names=(libxcursor1 libXcursor libxcursor) ;;
        x11-xcb) names=(libx11-xcb1 libX11-xcb libx11) ;;
        xi) names=(libxi6 libXi libxi) ;;
        validation-layers) names=(vulkan-validationlayers vulkan-validation-layers vulkan-validation-layers) ;;
    esac
    case "$2" in
        apt-get) echo "${names[0]}" ;;
        dnf) echo "${names[1]}" ;;
        pacman) echo "${names[2]}" ;;
    esac
}

first_file() {
    local path
    for path in "$@"; do
        if [ -f "$path" ]; then
            echo "$path"
            return
        fi
    done
    return 1
}

lavapipe_manifest() {
    first_file "${PELLUCID_LAVAPIPE:-}" /usr/{,local/}share/vulkan/icd.d/lvp_icd{."$(uname -m)",}.json
}

swiftshader_manifest() {
    first_file "${PELLUCID_SWIFTSHADER:-}" \
        {/usr/lib/chromium,/usr/lib64/chromium-browser,/opt/google/chrome}/vk_swiftshader_icd.json
}

# The headless shell comes first: unlike the full browser, it does not make itself the default one.
headless_chromium() {
    first_file "${PELLUCID_CHROMIUM:-}" "$(command -v chromium-headless-shell)" \
        /usr/lib64/chromium-browser/headless_shell "$(command -v chromium)"
}

has_library() {
    local libraries
    libraries=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null) || return 1
    [[ $libraries == *"$1"* ]]
}

need_command() { command -v "$1" >/dev/null || missing+=("$2"); }
need_library() { has_library "$1" || missing+=("$2"); }
need_lavapipe() { lavapipe_manifest >/dev/null || missing+=(lavapipe); }
need_swiftshader() { swiftshader_manifest >/dev/null || missing+=(swiftshader); }
need_python() { python3 -c 'import ensurepip, venv' 2>/dev/null || missing+=(python); }

need_rust() {
    if ! command -v cargo >/dev/null; then
        echo "Rust is missing. Install it from https://rustup.rs and run this again." >&2
        exit 1
    fi
    need_command cc cc
    need_command c++ c++
}

# The loader, and lavapipe where there is no driver at all.
need_vulkan() {
    [ "$(uname)" = Linux ] || return 0
    has_library libvulkan.so.1 || missing+=(vulkan-loader)
    first_file {/usr/share,/usr/local/share,/etc}/vulkan/icd.d/*.json >/dev/null || need_lavapipe
}

need_vulkan_headers() {
    first_file {/usr,/usr/local,"${VULKAN_SDK:-}"}/include/vulkan/vulkan_core.h >/dev/null || missing+=(vulkan-headers)
}

need_validation_layers() {
    first_file {/usr/share,/usr/local/share,"${VULKAN_SDK:-}/share"}/vulkan/explicit_layer.d/VkLayer_khronos_validation.json \
        >/dev/null || missing+=(validation-layers)
}

install_missing() {
    [ ${#missing[@]} -gt 0 ] || return 0
    local manager need packages=() as_root=() install=()
    for manager in apt-get dnf pacman none; do
        command -v "$manager" >/dev/null && break
    done
    case "$manager" in
        apt-get) install=(apt-get install --yes --no-install-recommends) ;;
        dnf) install=(dnf install --assumeyes) ;;
        pacman) install=(pacman --sync --needed --noconfirm) ;;
        none)
            echo "Please install these, then run this again: ${missing[*]}" >&2
            exit 1
            ;;
    esac
    for need in "${missing[@]}"; do
        packages+=("$(package_for "$need" "$manager")")
    done
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "Installing ${packages[*]}"
    if [ "$manager" = apt-get ]; then
        # A stale index may still serve, so only the install decides.
        "${as_root[@]}" apt-get update -qq || true
    fi
    if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive "${install[@]}" "${packages[@]}"; then
        echo "Could not install them. As root, run: ${install[*]} ${packages[*]}" >&2
        exit 1
    fi
    missing=()
}

need_micromamba() {
    if ! command -v micromamba >/dev/null; then
        echo "micromamba is missing. It fetches lavapipe 26 and shaderc from conda-forge." >&2
        echo "Install it (https://mamba.readthedocs.io) and run this again. tools/test does not need it." >&2
        exit 1
    fi
}

# from_conda_forge FOLDER PACKAGE...: installs the packages there, unless just these are there already.
from_conda_forge() {
    local folder=$1
    shift
    [ "$(cat "$folder/installed" 2>/dev/null)" != "$*" ] || return 0
    need_micromamba
    echo "Installing $* into $folder"
    rm -rf "$folder"
    micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@"
    echo "$*" >"$folder/installed"
}

# Gives the `shaderc` feature a built library, with its glslc. Debian 12's library has undefined symbols.
use_shaderc() {
    from_conda_forge "$CACHE/shaderc" shaderc
    export SHADERC_LIB_DIR="$CACHE/shaderc/lib" PATH="$CACHE/shaderc/bin:$PATH"
    # Without it, the crate would spend ten minutes building its own.
    if [ ! -f "$SHADERC_LIB_DIR/libshaderc.so" ]; then
        echo "$SHADERC_LIB_DIR/libshaderc.so is missing. Remove $CACHE/shaderc and run this again." >&2
        exit 1
    fi
    export LD_LIBRARY_PATH="$SHADERC_LIB_DIR${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

# Puts a private Python with these packages first on PATH.
use_python_with() {
    local environment="$CACHE/python" package absent=()
    [ -x "$environment/bin/pip" ] || python3 -m venv "$environment"
    PATH="$environment/bin:$PATH"
    for package in "$@"; do
        pip show --quiet "$package" 2>/dev/null || absent+=("$package")
    done
    if [ ${#absent[@]} -gt 0 ]; then
        echo "Installing ${absent[*]} into $environment"
        pip install --quiet "${absent[@]}"
    fi
}
