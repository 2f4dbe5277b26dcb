"""How a folder of the standard library offers its files to BUILD.bazel beside this."""

def library_sources(visibility):
    """The C++ in which families of functors are found, and the lnf that is built in."""
    native.filegroup(
        name = "sources",
        srcs = native.glob(["*.cc", "*.lnf"], allow_empty = True),
        visibility = visibility,
    )
