# Models of the objective and the constraints round a search's centre.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_folder(
    name = "modelling",
    deps = [
        "//base:principal_axes",
        "//models:box",
        "//models:geometry",
        "//models:quadratic_model",
        "//models:surrogates",
        "//problems:expression",
        "//sampling:mix",
        "//sampling:quantiles",
        "//solvers/auto/common",
        "//solvers/goal",
        "//solvers/space",
        "@abseil-cpp//absl/functional:function_ref",
        "@eigen",
    ],
)
