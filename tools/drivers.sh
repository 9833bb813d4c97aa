# shellcheck shell=bash
# Chooses the Vulkan driver and the validation layer. Source it after install.sh.

# Installs lavapipe 26 and a current layer, and puts the C++ library that they need before the system's.
use_conda_forge_vulkan() {
    from_conda_forge "$CACHE/vulkan" 'mesa-lavapipe=26.*' vulkan-validation-layers
    # The rest of that lib folder would replace the system's libraries in Xvfb and RenderDoc too.
    mkdir -p "$CACHE/vulkan/runtime"
    ln -sf ../lib/{libstdc++.so.6,libgcc_s.so.1} "$CACHE/vulkan/runtime"
    export LD_LIBRARY_PATH="$CACHE/vulkan/runtime${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

# use_driver lavapipe|swiftshader|lavapipe-26
use_driver() {
    local manifest
    case "$1" in
        lavapipe)
            need_lavapipe
            install_missing
            manifest=$(lavapipe_manifest)
            ;;
        swiftshader)
            need_swiftshader
            install_missing
            manifest=$(swiftshader_manifest)
            ;;
        lavapipe-26)
            use_conda_forge_vulkan
            manifest=$(first_file "$CACHE"/vulkan/share/vulkan/icd.d/lvp_icd*.json)
            ;;
        *)
            echo "There is no driver '$1'. The drivers are lavapipe, swiftshader and lavapipe-26." >&2
            exit 2
            ;;
    esac
    export VK_ICD_FILENAMES=$manifest VK_DRIVER_FILES=$manifest
}

# use_layer system|chromium|conda-forge
use_layer() {
    local folder
    case "$1" in
        system)
            need_validation_layers
            install_missing
            return
            ;;
        chromium)
            need_swiftshader
            install_missing
            folder=$(dirname "$(swiftshader_manifest)")
            ;;
        conda-forge)
            use_conda_forge_vulkan
            folder=$CACHE/vulkan/lib
            ;;
        *)
            echo "There is no layer '$1'. The layers are system, chromium and conda-forge." >&2
            exit 2
            ;;
    esac
    local library=$folder/libVkLayer_khronos_validation.so
    if [ ! -f "$library" ]; then
        echo "$library is missing. Choose another layer with --layer." >&2
        exit 1
    fi
    # Chromium has no manifest for its layer. conda-forge's names no folder, so it would load the system's.
    export VK_LAYER_PATH="$CACHE/layers/$1"
    mkdir -p "$VK_LAYER_PATH"
    cat >"$VK_LAYER_PATH/VkLayer_khronos_validation.json" <<MANIFEST
{"file_format_version": "1.2.0", "layer": {
  "name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL", "library_path": "$library",
  "api_version": "1.4.0", "implementation_version": "1", "description": "Khronos validation",
  "instance_extensions": [
    {"name": "VK_EXT_debug_utils", "spec_version": "1"},
    {"name": "VK_EXT_validation_features", "spec_version": "2"}]}}
MANIFEST
}
