//! The Vulkan instance, with validation on request.

use super::validation::ValidationLog;
use crate::error::{About, Error, Result};
use crate::gpu::device_info::no_driver;
use ash::{ext, khr, vk};
use std::ffi::CStr;
use std::sync::LazyLock;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

pub(crate) struct Instance {
    pub raw: ash::Instance,
    pub has_debug_utils: bool,
    pub log: Option<ValidationLog>,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
}

/// The loader stays loaded to the end of the process: drivers leave threads and hooks behind.
pub(crate) fn entry() -> Result<&'static ash::Entry> {
    static ENTRY: LazyLock<Result<ash::Entry, String>> = LazyLock::new(|| {
        // SAFETY: this is the system's Vulkan loader, and it is never unloaded.
        unsafe { ash::Entry::load() }.map_err(|error| error.to_string())
    });
    ENTRY.as_ref().map_err(|cause| Error::NoVulkan(format!("the Vulkan loader is missing ({cause})")))
}

pub(super) fn has_extension(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Instance {
    pub fn new(api_version: u32, log: Option<ValidationLog>, more_extensions: &[&CStr]) -> Result<Self> {
        let entry = entry()?;
        // SAFETY: a query without preconditions.
        let offered =
            unsafe { entry.enumerate_instance_extension_properties(None) }.about("listing extensions")?;
        // Debug names are set whenever they can be, so that a capture tool shows them too.
        let has_debug_utils = log.is_some() || has_extension(&offered, ext::debug_utils::NAME);
        let has_portability = has_extension(&offered, khr::portability_enumeration::NAME);
        let extensions: Vec<_> = [
            (has_debug_utils, ext::debug_utils::NAME),
            (has_portability, khr::portability_enumeration::NAME),
            (log.is_some(), ext::validation_features::NAME),
        ]
        .iter()
        .filter_map(|(wanted, name)| wanted.then_some(name.as_ptr()))
        .chain(more_extensions.iter().map(|name| name.as_ptr()))
        .collect();

        let application = vk::ApplicationInfo::default().engine_name(c"Pellucid").api_version(api_version);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_extension_names(&extensions);
        if has_portability {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        let layers = [VALIDATION_LAYER.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        // Chained here, it also hears the creation and destruction of the instance itself.
        let mut early_messenger = log.as_ref().map(ValidationLog::messenger_info);
        if let Some(messenger) = &mut early_messenger {
            info = info.enabled_layer_names(&layers).push_next(&mut features).push_next(messenger);
        }
        // SAFETY: all that `info` points to outlives the call, and the log outlives the instance.
        let raw = match unsafe { entry.create_instance(&info, None) } {
            Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => return Err(Error::NoValidationLayer),
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER) => return Err(no_driver()),
            other => other.about("the instance")?,
        };
        let mut instance = Self { raw, has_debug_utils, log, messenger: None };
        if let Some(log) = &instance.log {
            let utils = ext::debug_utils::Instance::new(entry, &instance.raw);
            // SAFETY: the extension is enabled, and `drop` destroys the messenger before the log goes.
            let messenger = unsafe { utils.create_debug_utils_messenger(&log.messenger_info(), None) };
            instance.messenger = Some((utils, messenger.about("the validation messenger")?));
        }
        Ok(instance)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: a device owns its instance and destroys itself first, so nothing else is left.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}
