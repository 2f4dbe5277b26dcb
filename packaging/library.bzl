"""Packs a cc_library and all of ours below it for use outside Bazel."""

load("@rules_cc//cc:defs.bzl", "CcInfo")

def _installable_library(ctx):
    inputs = ctx.attr.library[CcInfo].linking_context.linker_inputs.to_list()
    objects = [file for each in inputs for library in each.libraries for file in library.objects]
    ctx.actions.run(
        executable = "ar",
        arguments = ["qcsD", ctx.outputs.archive.path] + [file.path for file in objects],
        inputs = objects,
        outputs = [ctx.outputs.archive],
        use_default_shell_env = True,
    )

    # A host may use these libraries too, so it gets the shared ones.
    flags = [
        "-l" + flag[len("-l:lib"):-len(".a")] if flag.startswith("-l:lib") else flag
        for each in inputs
        for flag in each.user_link_flags
    ]
    ctx.actions.write(ctx.outputs.flags, " ".join(flags) + "\n")

installable_library = rule(
    _installable_library,
    attrs = {"library": attr.label(providers = [CcInfo])},
    outputs = {"archive": "lib%{name}.a", "flags": "%{name}.flags"},
)
