#include "stratopt/benchmarks/experiment/metrics.h"
#include "stratopt/benchmarks/experiment/variants.h"
#include "stratopt/benchmarks/report/comparison_page.h"
#include "stratopt/benchmarks/reproduction/papers.h"
#include "stratopt/problems/ambulance_square.h"
#include "stratopt/problems/facility_location.h"
#include "stratopt/problems/san.h"

namespace stratopt {
namespace {

void AddFigure(const char* heading, const char* solvers, int64_t threads,
               Page& page) {
  const Experiment experiment = {
      .problems = {{"san", San()},
                   {"ambulance_square", AmbulanceSquare()},
                   {"facility_location", FacilityLocation(), 1024}},
      .solvers = MakeContenders(solvers).value(),
      .checkpoints = 10,
      .estimate_calls = 0,
      .threads = threads};
  const Outcome outcome = RunExperiment(experiment).value();
  const Metrics metrics(experiment, outcome);
  page.AddHeading(heading);
  page.AddParagraph(
      "Median gap of 20 runs. The paper gives no numbers; it finds the "
      "diagonal model the fastest ASTRO-DF, Nelder-Mead good and SPSA poor.");
  page.AddTable(RankingTable(metrics));
  page.AddPlots({ProgressPlot(metrics, 0), ProgressPlot(metrics, 1),
                 ProgressPlot(metrics, 2)});
}

}  // namespace

void ReproduceHa(int64_t threads, Page& page) {
  AddFigure("Ha, Figure 1: with the paper's constants",
            "astro-df-diagonal(preset=paper),astro-df(preset=ha2021),astro-df("
            "preset=ha2021,model=lin+quad),nelder-mead(preset=classical),"
            "random-search(preset=paper),spsa(preset=paper)",
            threads, page);
  AddFigure("Ha, Figure 1: with this library's defaults",
            "astro-df-diagonal,astro-df,astro-df(model=lin+quad),nelder-mead,"
            "random-search,spsa",
            threads, page);
}

}  // namespace stratopt
