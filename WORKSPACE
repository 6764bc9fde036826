workspace(name = "stratopt")

load("//third_party:deps.bzl", "stratopt_deps", "stratopt_dev_deps")

stratopt_deps()

stratopt_dev_deps()
