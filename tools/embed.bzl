"""Builds text files into a binary."""

load("@rules_cc//cc:defs.bzl", "cc_library")

_HEADER = """#pragma once

#include "tools/embedded_file.h"

namespace lnf {{
std::span<const EmbeddedFile> {function}();
}}
"""

_SCRIPT = r"""
out=$1 header=$2 function=$3
shift 3
{
  echo "#include \"$header\""
  echo "std::span<const lnf::EmbeddedFile> lnf::$function() {"
  echo "  static constexpr EmbeddedFile kFiles[] = {"
  for file; do
    echo "{\"${file##*/}\", {\"\""
    od -An -v -tx1 "$file" | sed 's/ /\\x/g; s/.*/"&"/'
    echo ", $(wc -c <"$file")}},"
  done
  echo "{}};"
  echo "  return {kFiles, $#};"
  echo "}"
} >"$out"
"""

def _embedded_source(ctx):
    ctx.actions.write(ctx.outputs.header, _HEADER.format(function = ctx.attr.function))
    header = ctx.label.package + "/" + ctx.outputs.header.basename
    files = [file for file in ctx.files.srcs if file.extension == ctx.attr.extension]
    ctx.actions.run_shell(
        inputs = files,
        outputs = [ctx.outputs.source],
        arguments = [ctx.outputs.source.path, header, ctx.attr.function] +
                    [file.path for file in files],
        command = _SCRIPT,
        use_default_shell_env = True,
    )

_embedded_source_rule = rule(
    _embedded_source,
    attrs = {
        "srcs": attr.label_list(allow_files = True),
        "extension": attr.string(),
        "function": attr.string(),
        "header": attr.output(),
        "source": attr.output(),
    },
)

def embed_files(name, srcs, extension, function, **kwargs):
    """A cc_library of those `srcs` that have the extension.

    Its header NAME.h declares `std::span<const EmbeddedFile> lnf::FUNCTION()`.
    """
    _embedded_source_rule(
        name = name + "_source",
        srcs = srcs,
        extension = extension,
        function = function,
        header = name + ".h",
        source = name + ".cc",
        tags = ["embedded"],
    )
    cc_library(
        name = name,
        srcs = [name + ".cc"],
        hdrs = [name + ".h"],
        deps = [Label("//tools:embedded_file")],
        **kwargs
    )
