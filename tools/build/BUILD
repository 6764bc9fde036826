# Who may depend on each layer. A target is private to its package unless it
# names one of these groups or is public.

package_group(
    name = "above_sampling",
    includes = [":above_models"],
    packages = [
        "//problems/...",
        "//sampling/...",
    ],
)

package_group(
    name = "above_models",
    includes = [":above_solvers"],
    packages = ["//solvers/..."],
)

# Searches make requests, and so cannot depend on the evaluator or the run.
package_group(
    name = "may_make_calls",
    includes = [":above_solvers"],
    packages = [
        "-//solvers/auto/...",
        "-//solvers/selection/...",
        "//solvers/...",
    ],
)

package_group(
    name = "above_solvers",
    packages = [
        "//benchmarks/...",
        "//experiments/...",
        "//python/...",
        "//readers/...",
        "//reports/...",
        "//tools/...",
        "//verification/...",
    ],
)

package_group(
    name = "everywhere",
    packages = ["//..."],
)
