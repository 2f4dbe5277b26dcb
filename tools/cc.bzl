"""The C++ rules, with the system's headers precompiled.

Parsing those headers would be most of the time that a source takes to compile. Sources still
include what they use.
"""

load("@bazel_tools//tools/cpp:toolchain_utils.bzl", "find_cpp_toolchain")
load(
    "@rules_cc//cc:defs.bzl",
    "CcInfo",
    "cc_common",
    plain_cc_binary = "cc_binary",
    plain_cc_library = "cc_library",
    plain_cc_test = "cc_test",
)

# Tests take longer to optimise than to run.
TEST_COPTS = ["-O0"]

_PRECOMPILE = "-fpch-instantiate-templates -Xclang -fno-pch-timestamp -x c++-header - -o -".split(" ")

def _precompiled_header(ctx):
    toolchain = find_cpp_toolchain(ctx)
    features = cc_common.configure_features(
        ctx = ctx,
        cc_toolchain = toolchain,
        requested_features = ctx.features,
        unsupported_features = ctx.disabled_features,
    )
    cpp = ctx.fragments.cpp
    flags = cc_common.get_memory_inefficient_command_line(
        feature_configuration = features,
        action_name = "c++-compile",
        variables = cc_common.create_compile_variables(
            feature_configuration = features,
            cc_toolchain = toolchain,
            user_compile_flags = cpp.copts + cpp.cxxopts + ctx.attr.copts,
        ),
    )
    compiler = toolchain.compiler_executable
    if "clang" not in compiler:
        return [CcInfo(), platform_common.TemplateVariableInfo({"PRECOMPILED": ""})]

    # The output must name no path of the checkout, so that checkouts can share a cache.
    output = ctx.actions.declare_file(ctx.label.name + ".pch")
    sources = " ".join([file.path for file in ctx.files.srcs])
    ctx.actions.run_shell(
        command = 'cat %s | (cd / && "$@") >%s' % (sources, output.path),
        arguments = [compiler] + flags + _PRECOMPILE,
        inputs = ctx.files.srcs,
        outputs = [output],
        use_default_shell_env = True,
    )
    return [
        DefaultInfo(files = depset([output])),
        CcInfo(compilation_context = cc_common.create_compilation_context(headers = depset([output]))),
        platform_common.TemplateVariableInfo({"PRECOMPILED": "-include-pch " + output.path}),
    ]

precompiled_header = rule(
    _precompiled_header,
    attrs = {
        "srcs": attr.label_list(allow_files = True),
        "copts": attr.string_list(),
        "_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain"),
    },
    fragments = ["cpp"],
    toolchains = ["@bazel_tools//tools/cpp:toolchain_type"],
)

def _declare(rule, header, deps = [], copts = [], **kwargs):
    header = Label("//third_party:" + header)
    rule(deps = deps + [header], copts = copts + ["$(PRECOMPILED)"], toolchains = [header], **kwargs)

def cc_library(**kwargs):
    _declare(plain_cc_library, "precompiled", **kwargs)

def cc_binary(**kwargs):
    _declare(plain_cc_binary, "precompiled", **kwargs)

def cc_test(**kwargs):
    _declare(plain_cc_test, "precompiled_for_tests", copts = TEST_COPTS, **kwargs)

def cc_folder(deps = [], srcs = [], test_deps = [], **kwargs):
    """The library of a folder's sources, named after it, and a test for each NAME_test.cc."""
    name = native.package_name().split("/")[-1]
    tests = native.glob(["*_test.cc"], allow_empty = True)
    cc_library(
        name = name,
        srcs = native.glob(["*.cc"], exclude = tests, allow_empty = True) + srcs,
        hdrs = native.glob(["*.h"], allow_empty = True),
        deps = deps + ["//third_party:absl"],
        **kwargs
    )
    for test in tests:
        cc_test(
            name = test[:-len(".cc")],
            size = "small",
            srcs = [test],
            deps = [name, "//third_party:gtest", "//third_party:rapidcheck"] + test_deps,
        )
