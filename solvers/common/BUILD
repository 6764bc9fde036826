# Steps that several of the papers' solvers share.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers:__subpackages__"])

stratopt_folder(
    name = "common",
    deps = [
        "//models:box",
        "//sampling:stream",
        "//solvers/evaluation",
        "//solvers/run:search",
        "//solvers/samples",
    ],
)
