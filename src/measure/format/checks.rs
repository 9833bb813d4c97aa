//! The results of checks, for a driver bug report and for CI.

use super::PROGRAM_VERSION;
use super::markup::escaped;
use super::table::aligned;
use super::text::device_line;
use crate::measure::{CheckReport, CheckResult, CheckStatus};

impl CheckReport {
    /// The device, a line for each check, and the cause of each failure and skip.
    pub fn to_table(&self) -> String {
        let mut text = format!("{}\n", device_line(self.device.as_ref()));
        text.extend(self.properties().iter().map(|(name, value)| format!("{name}: {value}\n")));
        let mut rows = Vec::new();
        for check in self.results.chunk_by(|a, b| (a.group, &a.name) == (b.group, &b.name)) {
            for (status, word) in
                [(CheckStatus::Passed, "pass"), (CheckStatus::Skipped, "skip"), (CheckStatus::Failed, "FAIL")]
            {
                let methods: Vec<_> =
                    check.iter().filter(|it| it.status == status).map(|it| it.method.name()).collect();
                if !methods.is_empty() {
                    let methods = if check.len() > 1 { methods.join(", ") } else { String::new() };
                    rows.push(vec![word.into(), check[0].group.to_string(), check[0].name.clone(), methods]);
                }
            }
        }
        text += &format!("\n{}\n", aligned(&rows, usize::MAX, ""));
        for status in [CheckStatus::Skipped, CheckStatus::Failed] {
            for CheckResult { group, name, method, detail, .. } in
                self.results.iter().filter(|it| it.status == status)
            {
                text += &format!("{status}: {group}, {name} ({method}): {detail}\n");
            }
        }
        text.extend(self.stray_messages().map(|messages| format!("failed: {messages}\n")));
        let totals: Vec<_> =
            CheckStatus::ALL.iter().map(|&status| format!("{} {status}", self.count(status))).collect();
        format!("{text}{}\n", totals.join(", "))
    }

    /// One test suite, with a test case for each check and method.
    pub fn to_junit(&self) -> String {
        let case = |class: &str, name: &str, seconds: f64, status: CheckStatus, detail: &str| {
            let inside = match status {
                CheckStatus::Passed => String::new(),
                CheckStatus::Failed => format!("<failure message=\"{}\"/>", escaped(detail)),
                CheckStatus::Skipped => format!("<skipped message=\"{}\"/>", escaped(detail)),
            };
            let name = escaped(name);
            format!(
                "<testcase classname=\"{class}\" name=\"{name}\" time=\"{seconds:.3}\">{inside}</testcase>\n"
            )
        };
        let cases = self.results.iter().map(|it| {
            let name = format!("{} ({})", it.name, it.method);
            case(it.group.name(), &name, it.duration.as_secs_f64(), it.status, &it.detail)
        });
        let stray =
            self.stray_messages().map(|it| case("validation", "device", 0.0, CheckStatus::Failed, &it));
        let tests = self.results.len() + stray.iter().len();
        let failures = self.count(CheckStatus::Failed) + stray.iter().len();
        let skipped = self.count(CheckStatus::Skipped);
        let seconds: f64 = self.results.iter().map(|it| it.duration.as_secs_f64()).sum();
        let device =
            self.device.iter().flat_map(|it| [("device", it.name.clone()), ("driver", it.driver.clone())]);
        let properties = device.chain([("program version", PROGRAM_VERSION.into())]).chain(self.properties());
        let properties: String = properties
            .map(|(name, value)| format!("<property name=\"{name}\" value=\"{}\"/>\n", escaped(&value)))
            .collect();
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n\
             <testsuite name=\"pellucid check\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" \
             skipped=\"{skipped}\" time=\"{seconds:.3}\">\n<properties>\n{properties}</properties>\n\
             {}</testsuite>\n</testsuites>\n",
            cases.chain(stray).collect::<String>()
        )
    }

    /// What else a driver's author would ask.
    fn properties(&self) -> Vec<(&'static str, String)> {
        let mut properties = vec![
            ("system", format!("{} {}", std::env::consts::OS, std::env::consts::ARCH)),
            ("validation", if self.validation.is_some() { "on" } else { "off" }.into()),
        ];
        if let Some(device) = &self.device {
            let capabilities: Vec<_> = device.capabilities.iter().map(|it| it.name()).collect();
            properties.extend([
                ("depth format", device.depth_format().to_string()),
                ("sub-pixel bits", device.limits.subpixel_bits.to_string()),
                ("capabilities", capabilities.join(", ")),
            ]);
        }
        properties
    }
}
