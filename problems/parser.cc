#include "stratopt/problems/parser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt::internal {
namespace {

using Kind = Statistic::Kind;
using Operation = Formula::Operation;
using enum Formula::Operation;

constexpr size_t kMostNameBytes = 300;
constexpr size_t kMostTextBytes = size_t{1} << 20;
constexpr int kMostDepth = 32;
constexpr size_t kMostStatistics = 1000;

constexpr std::array<std::pair<const char*, Operation>, 6> kFunctions = {
    {{"abs", kAbs},
     {"min", kMin},
     {"max", kMax},
     {"log", kLog},
     {"exp", kExp},
     {"sqrt", kSqrt}}};
constexpr std::array<std::pair<const char*, Kind>, 5> kStatistics = {
    {{"mean", Kind::kMean},
     {"std", Kind::kStd},
     {"quantile", Kind::kQuantile},
     {"cvar", Kind::kCvar},
     {"prob", Kind::kProbability}}};

// Documents and spreadsheets put these in place of what was typed.
std::string InAscii(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"\u2264", "<="},
                                    {"\u2265", ">="},
                                    {"\u2212", "-"},
                                    {"\u2013", "-"},
                                    {"\u00D7", "*"},
                                    {"\u00B7", "*"},
                                    {"\u00A0", " "}});
}

// Bytes past ASCII are the letters of other alphabets.
bool IsInWord(unsigned char byte) {
  return absl::ascii_isalnum(byte) || byte == '_' || byte == '.' || byte > 127;
}

size_t WordLength(absl::string_view text) {
  return std::ranges::find_if_not(text, IsInWord) - text.begin();
}

size_t NameLength(absl::string_view text) {
  return text.find_first_of("0123456789.") == 0 ? 0 : WordLength(text);
}

struct Linear {
  void Add(const Linear& other, double factor) {
    for (const auto& [place, value] : other.terms) {
      terms[place] += factor * value;
    }
    constant += factor * other.constant;
  }

  // By place among all the names.
  std::map<size_t, double> terms;
  double constant = 0;
};

// Part of a text, once it has been read.
struct Part {
  bool is_number() const { return linear && linear->terms.empty(); }

  // Its place in the formula.
  size_t node = 0;
  // Empty unless it is linear in the variables and the outputs' means.
  std::optional<Linear> linear;
  // In statistics: 0 if it has none, 1 if it is linear in means, or else 2.
  int degree = 0;
};

class Parser {
 public:
  Parser(std::span<const std::string> variables,
         std::span<const std::string> outputs)
      : variable_count_(variables.size()),
        names_(variables.begin(), variables.end()) {
    names_.insert(names_.end(), outputs.begin(), outputs.end());
    for (size_t i = 0; i < names_.size(); ++i) places_[InAscii(names_[i])] = i;
  }

  absl::StatusOr<Constraint> ReadConstraint(const std::string& text);
  absl::StatusOr<Expression> ReadObjective(const std::string& text);

 private:
  absl::Status Begin(const std::string& text);
  absl::StatusOr<Expression> End(const Part& whole);
  absl::Status SetLinear(const Linear& left, Constraint& constraint) const;

  bool Take(absl::string_view token) {
    rest_ = absl::StripLeadingAsciiWhitespace(rest_);
    return absl::ConsumePrefix(&rest_, token);
  }
  std::optional<Relation> TakeRelation();

  // `place` is the text from where the fault is.
  absl::Status At(absl::string_view place, absl::string_view fault) const {
    return Invalid(fault, ", at character ", text_.size() - place.size() + 1,
                   ": ", Quote(place, 20));
  }
  absl::Status Expected(absl::string_view what) const;

  Formula& formula() { return open_ ? open_->term : expression_.formula; }
  // The result is linear only if it is a number.
  Part Apply(Operation operation, const Part& first, const Part& second);
  Part Close(Statistic statistic, std::optional<Linear> linear);

  absl::StatusOr<Part> Sum(int depth);
  absl::StatusOr<Part> Product(int depth);
  absl::StatusOr<Part> Factor(int depth);
  absl::StatusOr<Part> Primary(int depth);
  absl::StatusOr<Part> Name(const std::string& name, absl::string_view place);
  absl::StatusOr<Part> Call(const std::string& name, absl::string_view place,
                            int depth);
  absl::StatusOr<Part> Arguments(Operation function, int depth);
  absl::StatusOr<Part> Arguments(Kind kind, int depth);
  absl::Status Comparison(const Part& left, int depth);
  absl::StatusOr<double> Level(int depth);

  size_t variable_count_;
  std::vector<std::string> names_;
  std::map<std::string, size_t> places_;

  std::string text_;
  absl::string_view rest_;
  Expression expression_;
  // The statistic whose argument is being read.
  std::optional<Statistic> open_;
};

absl::Status Parser::Begin(const std::string& text) {
  if (text.size() > kMostTextBytes) return Invalid("it is over a megabyte");
  rest_ = text_ = InAscii(text);
  expression_ = {std::string(absl::StripAsciiWhitespace(text))};
  open_.reset();
  return absl::OkStatus();
}

absl::StatusOr<Expression> Parser::End(const Part& whole) {
  if (whole.is_number()) return Invalid("it depends on no variable or output");
  if (expression_.statistics.size() > kMostStatistics) {
    return Invalid("it has over ", kMostStatistics,
                   " statistics; put a long sum inside one, as in mean(a + b)");
  }
  for (const Formula::Node& node : expression_.formula.nodes()) {
    if (!std::isfinite(node.number)) {
      return Invalid("a number in it is too large");
    }
  }
  expression_.is_mean = whole.degree < 2;
  return std::move(expression_);
}

absl::StatusOr<Expression> Parser::ReadObjective(const std::string& text) {
  STRATOPT_RETURN_IF_ERROR(Begin(text));
  STRATOPT_ASSIGN_OR_RETURN(const Part whole, Sum(0));
  if (rest_.find_first_of("<>=") == 0) {
    return At(rest_, "a comparison belongs in a constraint, or inside prob()");
  }
  if (!rest_.empty()) return Expected("+, -, * or the end");
  return End(whole);
}

absl::StatusOr<Constraint> Parser::ReadConstraint(const std::string& text) {
  STRATOPT_RETURN_IF_ERROR(Begin(text));
  STRATOPT_ASSIGN_OR_RETURN(Part left, Sum(0));
  const std::optional<Relation> relation = TakeRelation();
  if (!relation) return Expected("<=, >= or ==");
  const Formula left_alone = expression_.formula;
  STRATOPT_ASSIGN_OR_RETURN(const Part right, Sum(0));
  if (TakeRelation()) {
    return Invalid("it has two comparisons; make it two constraints");
  }
  if (!rest_.empty()) return Expected("+, -, * or the end");
  Constraint constraint = {.text = expression_.text, .relation = *relation};
  if (left.linear && right.linear) {
    left.linear->Add(*right.linear, -1);
    STRATOPT_RETURN_IF_ERROR(SetLinear(*left.linear, constraint));
    return constraint;
  }
  if (right.is_number()) {
    constraint.limit = right.linear->constant;
    expression_.formula = left_alone;
  } else if (left.is_number()) {
    constraint.limit = left.linear->constant;
    // So that its left side is the one with the names, as it was written.
    if (*relation != Relation::kEqual) {
      constraint.relation = *relation == Relation::kAtMost ? Relation::kAtLeast
                                                           : Relation::kAtMost;
    }
    Formula right_alone;
    const size_t skipped = left_alone.nodes().size();
    for (Formula::Node node :
         std::span(expression_.formula.nodes()).subspan(skipped)) {
      if (node.operation > kValue) {
        node = {node.operation, node.first - skipped, node.second - skipped};
      }
      right_alone.Add(node);
    }
    expression_.formula = std::move(right_alone);
    left = right;
  } else {
    left = Apply(kSubtract, left, right);
  }
  if (!std::isfinite(constraint.limit)) {
    return Invalid("a number in it is too large");
  }
  STRATOPT_ASSIGN_OR_RETURN(constraint.expression, End(left));
  return constraint;
}

absl::Status Parser::SetLinear(const Linear& left,
                               Constraint& constraint) const {
  constraint.limit = 0 - left.constant;
  bool finite = std::isfinite(constraint.limit);
  for (const auto& [place, value] : left.terms) {
    finite = finite && std::isfinite(value);
    if (value == 0) continue;
    if (place < variable_count_) {
      constraint.variables.emplace_back(place, value);
    } else {
      constraint.outputs.emplace_back(place - variable_count_, value);
    }
  }
  if (!finite) return Invalid("a number in it is too large");
  if (constraint.variables.empty() && constraint.outputs.empty()) {
    return Invalid("it depends on no variable or output");
  }
  return absl::OkStatus();
}

std::optional<Relation> Parser::TakeRelation() {
  if (Take("<=")) return Relation::kAtMost;
  if (Take(">=")) return Relation::kAtLeast;
  if (Take("==") || Take("=")) return Relation::kEqual;
  return std::nullopt;
}

absl::Status Parser::Expected(absl::string_view what) const {
  if (rest_.empty()) return Invalid("it ends where ", what, " should be");
  if (absl::StartsWith(rest_, "and ")) {
    return Invalid(
        "\"and\" joins nothing here; give each constraint by itself");
  }
  return Invalid("expected ", what, " at ", Quote(rest_, 20),
                 NameLength(rest_) > 0 ? "; write a product as 2*x" : "");
}

Part Parser::Apply(Operation operation, const Part& first, const Part& second) {
  Part result = {formula().Add({operation, first.node, second.node})};
  if (first.is_number() && second.is_number()) {
    result.linear = {.constant =
                         Formula::Apply(operation, first.linear->constant,
                                        second.linear->constant)};
  }
  const int most = std::max(first.degree, second.degree);
  const bool linear =
      operation == kAdd || operation == kSubtract || operation == kNegate ||
      (operation == kMultiply && first.degree * second.degree == 0) ||
      (operation == kDivide && second.degree == 0);
  result.degree = linear || most == 0 ? most : 2;
  return result;
}

Part Parser::Close(Statistic statistic, std::optional<Linear> linear) {
  std::vector<Statistic>& all = expression_.statistics;
  const int degree = statistic.is_mean() ? 1 : 2;
  // Past the limit, only a linear constraint will be accepted.
  const size_t place = all.size() > kMostStatistics
                           ? 0
                           : std::ranges::find(all, statistic) - all.begin();
  if (place == all.size()) all.push_back(std::move(statistic));
  return {formula().Add({kValue, place}), std::move(linear), degree};
}

absl::StatusOr<Part> Parser::Sum(int depth) {
  STRATOPT_ASSIGN_OR_RETURN(Part sum, Product(depth));
  while (true) {
    const bool adds = Take("+");
    if (!adds && !Take("-")) return sum;
    STRATOPT_ASSIGN_OR_RETURN(const Part product, Product(depth));
    std::optional<Linear> linear = std::exchange(sum.linear, std::nullopt);
    sum = Apply(adds ? kAdd : kSubtract, sum, product);
    if (!linear || !product.linear) continue;
    linear->Add(*product.linear, adds ? 1 : -1);
    sum.linear = std::move(linear);
  }
}

absl::StatusOr<Part> Parser::Product(int depth) {
  STRATOPT_ASSIGN_OR_RETURN(Part product, Factor(depth));
  // The numbers are gathered first, so that a long sum is scaled only once.
  std::optional<Linear> linear = std::exchange(product.linear, std::nullopt);
  double numerator = 1;
  double denominator = 1;
  while (true) {
    const bool divides = Take("/");
    if (!divides && !Take("*")) break;
    const absl::string_view place = absl::StripLeadingAsciiWhitespace(rest_);
    STRATOPT_ASSIGN_OR_RETURN(Part factor, Factor(depth));
    if (divides && factor.is_number() && factor.linear->constant == 0) {
      return At(place, "it divides by 0");
    }
    product = Apply(divides ? kDivide : kMultiply, product, factor);
    if (!divides && linear && linear->terms.empty() && factor.linear &&
        !factor.is_number()) {
      std::swap(linear, factor.linear);
    }
    if (!factor.is_number()) linear.reset();
    if (linear) (divides ? denominator : numerator) *= factor.linear->constant;
  }
  if (linear) {
    product.linear = Linear();
    product.linear->Add(*linear, numerator / denominator);
  }
  return product;
}

// A power binds more tightly than a sign, and from the right.
absl::StatusOr<Part> Parser::Factor(int depth) {
  if (depth > kMostDepth) {
    return Invalid("it is nested too deeply, past ", kMostDepth);
  }
  if (Take("+")) return Factor(depth + 1);
  if (Take("-")) {
    STRATOPT_ASSIGN_OR_RETURN(const Part factor, Factor(depth + 1));
    Part result = Apply(kNegate, factor, factor);
    if (!factor.linear) return result;
    result.linear = Linear();
    result.linear->Add(*factor.linear, -1);
    return result;
  }
  const absl::string_view place = rest_;
  STRATOPT_ASSIGN_OR_RETURN(Part part, Primary(depth));
  if (Take("^") || Take("**")) {
    STRATOPT_ASSIGN_OR_RETURN(const Part power, Factor(depth + 1));
    part = Apply(kPower, part, power);
  }
  if (part.is_number() && !std::isfinite(part.linear->constant)) {
    return At(place, "a number in it is too large, or undefined");
  }
  return part;
}

absl::StatusOr<Part> Parser::Primary(int depth) {
  if (Take("(")) {
    absl::StatusOr<Part> sum = Sum(depth + 1);
    if (sum.ok() && !Take(")")) return Expected(")");
    return sum;
  }
  const absl::string_view place = rest_;
  if (Take("`")) {
    const size_t end = rest_.find('`');
    if (end == absl::string_view::npos) return At(place, "a ` is never closed");
    rest_.remove_prefix(end + 1);
    return Name(std::string(place.substr(1, end)), place);
  }
  // A name such as 00_arrivals needs no quotes, unless it starts a number.
  const std::string name(rest_.substr(0, WordLength(rest_)));
  if (NameLength(rest_) > 0 || (places_.contains(name) && !ReadNumber(name) &&
                                !ReadNumber(name + "0"))) {
    rest_.remove_prefix(name.size());
    return Take("(") ? Call(name, place, depth + 1) : Name(name, place);
  }
  double number = 0;
  const auto [end, error] =
      absl::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
  if (end == rest_.data()) return Expected("a name or a number");
  if (error != std::errc() && number > 1) number = HUGE_VAL;
  rest_.remove_prefix(end - rest_.data());
  return Part{formula().Add({.operation = kNumber, .number = number}),
              Linear{.constant = number}};
}

absl::StatusOr<Part> Parser::Name(const std::string& name,
                                  absl::string_view place) {
  const auto found = places_.find(name);
  if (found == places_.end()) {
    std::vector<std::string> spelled = names_;
    for (std::string& each : spelled) {
      if (!CheckName(each).ok()) each = absl::StrCat("`", each, "`");
    }
    return In(absl::StrCat("at character ", text_.size() - place.size() + 1),
              UnknownName("name", name, spelled));
  }
  const Linear linear = {{{found->second, 1}}};
  if (found->second < variable_count_) {
    return Part{formula().Add({kVariable, found->second}), linear};
  }
  const Formula::Node output = {kValue, found->second - variable_count_};
  if (open_) return Part{formula().Add(output), linear};
  Statistic mean;
  mean.term.Add(output);
  return Close(std::move(mean), linear);
}

absl::StatusOr<Part> Parser::Call(const std::string& name,
                                  absl::string_view place, int depth) {
  std::vector<std::string> known;
  for (const auto& [word, kind] : kStatistics) {
    if (name == word && open_) {
      return At(place, "a statistic cannot stand inside another");
    }
    if (name == word) return Arguments(kind, depth);
    known.emplace_back(word);
  }
  for (const auto& [word, function] : kFunctions) {
    if (name == word) return Arguments(function, depth);
    known.emplace_back(word);
  }
  if (places_.contains(name)) {
    return At(place, "this is no function; write a product as x*(y)");
  }
  return In(absl::StrCat("at character ", text_.size() - place.size() + 1),
            UnknownName("function", name, known));
}

absl::StatusOr<Part> Parser::Arguments(Operation function, int depth) {
  STRATOPT_ASSIGN_OR_RETURN(Part result, Sum(depth));
  if (function != kMin && function != kMax) {
    result = Apply(function, result, result);
  } else if (!Take(",")) {
    return Expected("a comma and a second number, as in max(a, 0),");
  } else {
    do {
      STRATOPT_ASSIGN_OR_RETURN(const Part next, Sum(depth));
      result = Apply(function, result, next);
    } while (Take(","));
  }
  if (!Take(")")) return Expected(")");
  return result;
}

absl::StatusOr<Part> Parser::Arguments(Kind kind, int depth) {
  open_ = {kind};
  STRATOPT_ASSIGN_OR_RETURN(Part term, Sum(depth));
  if (kind == Kind::kProbability) {
    STRATOPT_RETURN_IF_ERROR(Comparison(term, depth));
  }
  Statistic statistic = std::move(*open_);
  if (statistic.is_tail()) {
    open_ = {kind};
    STRATOPT_ASSIGN_OR_RETURN(statistic.level, Level(depth));
  }
  if (!Take(")")) return Expected(")");
  open_.reset();
  // The mean of a number is no number to fold, since its nodes are elsewhere.
  if (kind != Kind::kMean || term.is_number()) term.linear.reset();
  return Close(std::move(statistic), std::move(term.linear));
}

absl::Status Parser::Comparison(const Part& left, int depth) {
  struct Sign {
    const char* text;
    Operation operation;
    bool reversed;
  };
  constexpr std::array<Sign, 7> kSigns = {{{"<=", kAtMost, false},
                                           {">=", kAtMost, true},
                                           {"<", kLess, false},
                                           {">", kLess, true},
                                           {"==", kEqual, false},
                                           {"=", kEqual, false},
                                           {"!=", kUnequal, false}}};
  for (const auto& [text, operation, reversed] : kSigns) {
    if (!Take(text)) continue;
    STRATOPT_ASSIGN_OR_RETURN(const Part right, Sum(depth));
    Apply(operation, reversed ? right : left, reversed ? left : right);
    return absl::OkStatus();
  }
  return Expected("a comparison, as in prob(wait > 60),");
}

absl::StatusOr<double> Parser::Level(int depth) {
  if (!Take(",")) return Expected("a comma and a level, such as 0.95,");
  const absl::string_view place = absl::StripLeadingAsciiWhitespace(rest_);
  STRATOPT_ASSIGN_OR_RETURN(const Part level, Sum(depth));
  if (level.is_number() && level.linear->constant > 0 &&
      level.linear->constant < 1) {
    return level.linear->constant;
  }
  return At(place, "a level must be a number between 0 and 1, such as 0.95");
}

}  // namespace

absl::Status CheckName(absl::string_view name) {
  if (!name.empty() && name.size() <= kMostNameBytes &&
      NameLength(InAscii(name)) == name.size() && InAscii(name) == name) {
    return absl::OkStatus();
  }
  return Invalid(Quote(name), " cannot be a name: use up to ", kMostNameBytes,
                 " bytes of letters, digits, _ and ., and start with a letter "
                 "or _");
}

absl::Status CheckOutputName(absl::string_view name) {
  if (!name.empty() && name.size() <= kMostNameBytes &&
      std::ranges::none_of(name, absl::ascii_iscntrl)) {
    return absl::OkStatus();
  }
  return Invalid(Quote(name), " cannot be a name: use from 1 to ",
                 kMostNameBytes, " bytes of text on one line");
}

std::string ToName(absl::string_view text) {
  std::string name = InAscii(text);
  std::ranges::replace_if(name, std::not_fn(IsInWord), '_');
  return NameLength(name) == name.size() ? name : "_" + name;
}

absl::StatusOr<std::vector<Constraint>> ParseConstraints(
    std::span<const std::string> texts, std::span<const std::string> variables,
    std::span<const std::string> outputs) {
  Parser parser(variables, outputs);
  std::vector<Constraint> constraints;
  for (const std::string& text : texts) {
    absl::StatusOr<Constraint> constraint = parser.ReadConstraint(text);
    STRATOPT_RETURN_IF_ERROR(
        In("constraint " + Quote(text), constraint.status()));
    constraints.push_back(*std::move(constraint));
  }
  return constraints;
}

absl::StatusOr<Expression> ParseObjective(
    const std::string& text, std::span<const std::string> variables,
    std::span<const std::string> outputs) {
  absl::StatusOr<Expression> objective =
      Parser(variables, outputs).ReadObjective(text);
  STRATOPT_RETURN_IF_ERROR(In("objective " + Quote(text), objective.status()));
  return objective;
}

}  // namespace stratopt::internal
