#ifndef STRATOPT_SOLVERS_AUTO_GLOBAL_CATEGORIES_H_
#define STRATOPT_SOLVERS_AUTO_GLOBAL_CATEGORIES_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "stratopt/solvers/auto/global/global_model.h"
#include "stratopt/solvers/auto/race/race.h"

namespace stratopt::internal {

// Picks the categories that local searches keep to. A global model screens
// them, so that what one shows of the other variables serves the rest.
class CategorySearch {
 public:
  // `fragile` has a variable and a category that failed too often, for each
  // that has.
  using Choice = std::pair<Eigen::Index, double>;
  CategorySearch(const Context& context, Race& race,
                 std::vector<Choice> fragile);

  // Screens the categories and gives the race its leader. `earlier` has the
  // calls of a warm start, or is null.
  Task<> Open(const Archive* earlier);

  // In place of the race, if every variable is a category.
  Task<Ending> RankAll();

  // With no noise: searches other combinations until one wins. Returns whether
  // none did.
  Task<bool> Confirm();

  // In noise: sets the answer beside those that differ in one category.
  int64_t CallsToClose() const;
  Task<> Close();

 private:
  Task<> Screen(int64_t calls);
  // The most promising point of each of the best combinations, best first.
  std::vector<Vector> Finalists(size_t count);
  std::vector<Vector> Propose(size_t count);
  // `x` with another category for one variable, and with any categories.
  std::vector<Vector> Switches(const Vector& x) const;
  std::vector<Vector> Combinations(const Vector& x) const;
  Start StartAt(const Vector& x) const;

  const Context& context_;
  const GlobalSettings& settings_ = context_.settings.global;
  Oracle& oracle_;
  const Goal& goal_ = oracle_.goal();
  const Archive& archive_ = oracle_.archive();
  NoiseModel& noise_ = oracle_.noise();
  const SearchSpace& space_;
  Race& race_;
  std::vector<Choice> fragile_;
  GlobalModel model_;
  const Archive* earlier_ = nullptr;
  bool fitted_ = false;
  bool ranks_all_ = false;
  double combinations_ = 1;
  int64_t switches_ = 0;
  // A point of each combination that Confirm has searched.
  std::vector<Vector> searched_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_GLOBAL_CATEGORIES_H_
