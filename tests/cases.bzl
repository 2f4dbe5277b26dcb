"""Runs files of cases through the lnf command, in each of its configurations."""

load("@rules_shell//shell:sh_test.bzl", "sh_test")

ENGINES = {
    "plain": ["--engine", "plain"],
    "fused": ["--engine", "fused"],
    "forced": ["--engine", "fused", "--fuse-after", "0"],
}

# Results must not depend on how often processes are switched.
_SLICES = {
    "{}_slice{}".format(engine, fuel): ENGINES[engine] + ["--time-slice", fuel]
    for engine in ["plain", "forced"]
    for fuel in ["1", "7"]
}

# Small programs cross the ends of stack segments and of the nursery, with frames of both engines.
_TINY = ["--engine", "fused", "--fuse-after", "2", "--tiny-memory"]

def cases_tests(files):
    """Declares NAME_CONFIGURATION for each file, and the suite NAME of them all.

    A build with a sanitizer runs only the small cases, and collects at every chance. The
    configuration `tiny` verifies the heap as it goes, so it too runs only the small cases.
    """
    for file in files:
        name = file.split("/")[-1].split(".")[0]
        configurations = dict(ENGINES, tiny = _TINY, **(_SLICES if name.startswith("logic") else {}))
        for configuration, flags in configurations.items():
            args = ["$(location //:lnf)", "$(location %s)" % file, "--"] + flags
            sh_test(
                name = name + "_" + configuration,
                srcs = ["//tests:run-cases"],
                args = ["--small"] + args if configuration == "tiny" else select({
                    "//third_party:sanitizer": ["--small"] + args + ["--collect-always"],
                    "//conditions:default": args,
                }),
                data = ["//:lnf", file],
                tags = ["sanitize"] if configuration in ["plain", "forced", "tiny"] else [],
            )
        native.test_suite(name = name, tests = [name + "_" + c for c in configurations])
