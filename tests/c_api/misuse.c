// The header as C99, and the errors that need no device.
#include <pellucid.h>
#include <stdio.h>
#include <string.h>

static int failures = 0;

static void expect(PellucidResult found, PellucidResult expected, const char *cause) {
    if (found != expected || !strstr(pellucid_last_error(), cause)) {
        fprintf(stderr, "expected %d and \"%s\", but got %d and \"%s\"\n", expected, cause, found, pellucid_last_error());
        failures++;
    }
}

int main(void) {
    const PellucidResult invalid = PELLUCID_ERROR_INVALID_USAGE;
    PellucidHostInfo host = {.version = PELLUCID_VERSION + 1};
    PellucidPassInfo info = {.method = 7};
    PellucidRequirements requirements;
    PellucidDevice *device = (PellucidDevice *)&host;
    PellucidPass *pass;
    PellucidTicket ticket;

    failures += pellucid_version() != PELLUCID_VERSION || pellucid_version() == 0 || *pellucid_last_error();
    expect(pellucid_get_requirements(NULL, &requirements), invalid, "host is null");
    expect(pellucid_get_requirements(&host, NULL), invalid, "requirements is null");
    expect(pellucid_create_device(&host, VK_NULL_HANDLE, &device), PELLUCID_ERROR_VERSION_MISMATCH, "host.version");
    failures += device != NULL;
    host.version = PELLUCID_VERSION;
    expect(pellucid_get_requirements(&host, &requirements), invalid, "get_instance_proc_addr is null");
    expect(pellucid_create_pass(NULL, &info, &pass), invalid, "info.method is 7");
    info.method = PELLUCID_METHOD_WEIGHTED;
    expect(pellucid_create_pass(NULL, &info, &pass), invalid, "device is null");
    expect(pellucid_get_pipeline_state(NULL, NULL, 0, NULL), invalid, "pass is null");
    expect(pellucid_begin(NULL, VK_NULL_HANDLE, NULL, NULL), invalid, "pass is null");
    expect(pellucid_resolve(NULL, NULL, NULL, &ticket), invalid, "pass is null");
    expect(pellucid_finish(NULL, 1, NULL), invalid, "pass is null");
    expect(pellucid_abandon(NULL, 1), invalid, "pass is null");
    pellucid_destroy_pass(NULL);
    pellucid_destroy_device(NULL);
    return failures;
}
