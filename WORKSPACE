workspace(name = "lnf")

load("//third_party:repositories.bzl", "offline_repositories")

offline_repositories()
