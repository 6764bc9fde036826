load("//tools/build:defs.bzl", "stratopt_library")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_library(
    name = "clearest_sensitivity",
    deps = [
        "//solvers/core:sensitivity",
        "@eigen",
    ],
)

stratopt_library(
    name = "differences",
    deps = [
        ":residual_model",
        "//base:principal_axes",
        "//models:diagonal_model",
        "//solvers/auto:context",
        "//solvers/core:sensitivity",
    ],
)

stratopt_library(
    name = "gauss_newton",
    deps = [
        ":clearest_sensitivity",
        ":residual_model",
        "//solvers/auto:batch_fill",
        "//solvers/auto:context",
        "//solvers/auto:earlier",
        "//solvers/auto:hidden_constraint",
        "//solvers/auto:probe_choice",
    ],
)

stratopt_library(
    name = "residual_model",
    deps = [
        "//base:principal_axes",
        "//models:term_variances",
        "//sampling:mix",
        "//solvers/auto:constants",
        "//solvers/auto:context",
        "//solvers/auto:design_point",
        "//solvers/auto:point_set",
        "//solvers/core:sensitivity",
    ],
)
