load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

stratopt_binary(
    name = "solver_benchmark",
    deps = [
        "//problems:catalogue",
        "//sampling:quantiles",
        "//sampling:stream",
        "//solvers:catalogue",
        "//solvers:run_solver",
        "//solvers/astro_df",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "sampling_benchmark",
    deps = [
        "//sampling:copula",
        "//sampling:multivariate_normal",
        "//sampling:pca_map",
        "//sampling:quantiles",
        "//sampling:sampler",
        "//sampling:stream",
        "@boost.math",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "variance",
    deps = [
        "//problems:catalogue",
        "//sampling:cor_cfd",
        "//solvers:evaluate",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_binary(
    name = "papers",
    deps = [
        ":program",
        "//base:output_file",
        "//base:status_macros",
        "//benchmarks/reproduction",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "program",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        "//base:command_line",
        "//base:option_table",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_binary(
    name = "scoreboard",
    data = [":peers_beside_the_program"],
    deps = [
        ":program",
        "//base:status_macros",
        "//benchmarks/scoring",
        "//solvers:catalogue",
    ],
)

# Read from the headers, so that no setting is out of the ablation's reach.
genrule(
    name = "list_settings",
    srcs = ["//solvers/auto/settings:parts"],
    outs = ["named_settings.inc"],
    cmd = r"""for header in $(SRCS); do
      part=$$(basename $$header .h)
      sed -nE "s/^  \w+ (\w+) = .*/{\"$$part.\1\", \&settings.$$part.\1},/p" $$header
    done > $@""",
)

stratopt_library(
    name = "named_settings",
    hdrs = ["named_settings.inc"],
    header_only = True,
)

stratopt_binary(
    name = "ablation",
    deps = [
        ":named_settings",
        ":program",
        "//base:status_macros",
        "//benchmarks/scoring",
        "//benchmarks/scoring:drawn",
        "//experiments:metrics",
        "//sampling:estimate",
        "//solvers/auto:scheduler",
        "//solvers/auto/settings",
        "//solvers/evaluation:thread_pool",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

genrule(
    name = "peers_beside_the_program",
    srcs = ["//benchmarks/scoring:recorded_peers"],
    outs = [
        "calibration_peers.csv",
        "peers.csv",
        "yardstick_peers.csv",
    ],
    cmd = "cp $(SRCS) $(RULEDIR)",
)

stratopt_binary(
    name = "model_benchmark",
    deps = [
        "//models:dense_subproblem",
        "//models:diagonal_subproblem",
        "//models:interpolation_set",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "simulator_benchmark",
    deps = [
        "//problems/simulator",
        "//sampling:stream",
        "//solvers:run_solver",
        "//solvers/auto",
        "@abseil-cpp//absl/strings",
        "@google_benchmark//:benchmark",
    ],
)

stratopt_binary(
    name = "long_runs",
    deps = [
        ":program",
        "//base:status_macros",
        "//benchmarks/scoring",
        "//experiments:bootstrap",
        "//solvers:catalogue",
        "//solvers:evaluate",
        "//solvers:run_solver",
        "//solvers/evaluation:thread_pool",
        "//solvers/journal",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)
