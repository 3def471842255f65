#include <algorithm>
#include <functional>
#include <numeric>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "reading.h"
#include "support/random.h"

namespace bdpo2::pddl {
namespace {

TEST_CASE("A verdict names the step and the false precondition or goal") {
  const std::string post = sample("post.pddl");
  CHECK(outcome(post, "(start) (drive ayr bath) (load box ayr)") ==
        "invalid: step 3 (load box ayr): the precondition (van ayr) is false");
  CHECK(outcome(post, "(start)") ==
        "invalid: the goal (at box bath) is false at the end of the plan, after 1 step");
  check_says(outcome(replaced(post, "(at box bath)", "(forall (?t - town) (not (road ayr ?t)))"), ""),
             "invalid:", "(not (road ayr bath))");
  check_says(outcome(replaced(post, "(at box bath)", "(exists (?p - parcel) (at ?p bath))"), ""),
             "invalid:", "(exists (?p - parcel) (at ?p bath))");
}

TEST_CASE("A step that no reader checked must still fit its action") {
  Warnings warnings;
  const LiftedTask task = task_of(
      task_text("(:types t) (:action a :parameters (?x - t))", "(:objects x - t y) (:goal ())"), warnings);
  CHECK(validate(task, {{0, {0}}}).valid);
  CHECK(validate(task, {{0, {0}}, {0, {1}}}).failed_step == 1U);
  CHECK(validate(task, {{0, {}}}).failed_step == 0U);
}

TEST_CASE("Effects read the old state, and an add beats a delete") {
  const auto reaches = [](const std::string& effect, const std::string& goal) {
    return outcome(task_text("(:predicates (p) (q)) (:action a :effect (and " + effect + "))",
                             "(:init (p)) (:goal " + goal + ")"),
                   "(a)") == "cost 1";
  };
  CHECK(reaches("(q) (not (q))", "(q)"));
  CHECK(reaches("(when (p) (q)) (when (p) (not (q)))", "(q)"));
  CHECK(reaches("(when (p) (not (p))) (when (not (p)) (p))", "(not (p))"));
  CHECK(reaches("(when (q) (when (p) (not (p))))", "(p)"));
}

TEST_CASE("Negation is pushed through every connective") {
  const auto holds = [](const std::string& goal) {
    return outcome(task_text("(:types none) (:predicates (p ?x))",
                             "(:objects a b) (:init (p a)) (:goal " + goal + ")"),
                   "") == "cost 0";
  };
  for (const std::string truth :
       {"(imply (p b) (p b))", "(not (imply (p a) (p b)))", "(exists (?x) (not (p ?x)))", "(not (or))",
        "(forall (?x - none) (p b))", "(not (exists (?x - none) (p a)))", "(not (= a b))",
        "(forall (?x) (exists (?x) (p ?x)))", "(not (and (p a) (p b)))"}) {
    INFO(truth);
    CHECK(holds(truth));
    CHECK_FALSE(holds("(not " + truth + ")"));
  }
}

TEST_CASE("A rule's head may repeat a variable or name a constant") {
  CHECK(outcome(task_text("(:constants a b) (:derived (r ?x ?x) ()) (:derived (r a ?y) ())",
                          "(:goal (and (r b b) (r a b) (not (r b a))))"),
                "") == "cost 0");
}

// Enumerating the bindings here would never end.
TEST_CASE("Quantifiers and recursion join over the true atoms") {
  constexpr int kLength = 1000;
  std::string objects = "n0";
  std::string links;
  for (int index = 1; index <= kLength; ++index) {
    objects += " n" + std::to_string(index);
    links += "(next n" + std::to_string(index - 1) + " n" + std::to_string(index) + ")";
  }
  const std::string task = task_text(
      "(:predicates (next ?a ?b) (far ?a ?b) (lost ?a))"
      "(:derived (reached ?b) (or (= ?b n0) (exists (?a) (and (next ?a ?b) (reached ?a)))))"
      "(:action leap :effect (forall (?a ?b ?c ?d ?e) (when (and (next ?a ?b) (next ?c ?d) (next ?b ?c) "
      "(next ?d ?e)) (far ?a ?e))))",
      "(:objects " + objects + ") (:init " + links +
          ") (:goal (and (reached n1000) (far n3 n7)"
          "(forall (?a ?b ?c ?d ?e) (and (reached ?a) (reached ?b) (reached ?c) (reached ?d) (reached ?e)))"
          "(not (exists (?a ?b ?c ?d ?e) (and (reached ?a) (reached ?b) (reached ?c) (reached ?d) (lost "
          "?e))))))");
  CHECK(outcome(task, "(leap)") == "cost 1");
}

// The semantics of PDDL at its plainest: every binding is tried, and rules run until nothing is new.
class Reference {
 public:
  explicit Reference(const LiftedTask& task) : task_(task), state_(task.initial.begin(), task.initial.end()) {
    derive();
  }

  bool goal_holds() {
    enter(task_.goal_variables, {});
    return holds(task_.goal);
  }

  bool apply(const PlanStep& step) {
    const Schema& schema = task_.schemas[step.schema];
    enter(schema.variables, step.arguments);
    if (!holds(schema.precondition)) return false;
    std::set<GroundAtom> next = state_;
    std::set<GroundAtom> adds;
    for (const Effect& effect : schema.effects) {
      for_each_binding(effect.variables, [&] {
        if (!holds(effect.condition)) return;
        for (const Atom& atom : effect.deletes) next.erase(ground(atom));
        for (const Atom& atom : effect.adds) adds.insert(ground(atom));
      });
    }
    next.merge(adds);
    state_ = next;
    derive();
    return true;
  }

 private:
  void enter(const std::vector<Variable>& variables, const std::vector<ObjectId>& arguments) {
    variables_ = &variables;
    binding_ = arguments;
    binding_.resize(variables.size());
  }

  GroundAtom ground(const Atom& atom) const {
    GroundAtom result{atom.predicate, {}};
    for (const Term& term : atom.terms) {
      result.objects.push_back(term.is_variable ? binding_[term.index] : term.index);
    }
    return result;
  }

  void for_each_binding(std::span<const VariableId> ids, const std::function<void()>& visit) {
    if (ids.empty()) return visit();
    for (const ObjectId object : task_.types[(*variables_)[ids[0]].type].objects) {
      binding_[ids[0]] = object;
      for_each_binding(ids.subspan(1), visit);
    }
  }

  bool holds(const Condition& condition) {
    using Kind = Condition::Kind;
    const GroundAtom atom = ground(condition.atom);
    if (condition.kind == Kind::atom) return state_.contains(atom) != condition.negated;
    if (condition.kind == Kind::equality) return (atom.objects[0] == atom.objects[1]) != condition.negated;
    const bool needs_all = condition.kind == Kind::conjunction || condition.kind == Kind::forall;
    bool result = needs_all;
    for_each_binding(condition.variables, [&] {
      for (const Condition& part : condition.parts) {
        if (result == needs_all) result = holds(part);
      }
    });
    return result;
  }

  // The random tasks list their rules by stratum, two to a stratum.
  void derive() {
    std::erase_if(state_, [&](const GroundAtom& atom) { return task_.predicates[atom.predicate].derived; });
    for (std::size_t first = 0; first < task_.rules.size(); first += 2) {
      for (std::size_t size = SIZE_MAX; size != state_.size();) {
        size = state_.size();
        for (const Rule& rule : std::span(task_.rules).subspan(first, 2)) {
          std::vector<VariableId> head(rule.parameter_count);
          std::iota(head.begin(), head.end(), 0);
          enter(rule.variables, {});
          for_each_binding(head, [&] {
            if (holds(rule.body)) state_.insert(ground(rule.head));
          });
        }
      }
    }
  }

  const LiftedTask& task_;
  std::set<GroundAtom> state_;
  const std::vector<Variable>* variables_ = nullptr;
  std::vector<ObjectId> binding_;
};

// Predicates p0 and p1 are basic, p2 and p3 mutually recursive, and p4 and p5 so too, a stratum higher.
// The even ones are unary and the odd ones binary.
class TaskWriter {
 public:
  explicit TaskWriter(Random& random) : random_(random) {}

  std::string task() {
    std::string domain = "(:types t none) (:constants a b - t c) (:predicates (p0 ?x) (p1 ?x ?y))";
    for (int head = 2; head < 6; ++head) {
      domain += "(:derived (p" + std::to_string(head) + (head % 2 == 0 ? " ?v0) " : " ?v0 ?v1) ");
      domain += condition(3, 1 + head % 2, head / 2 * 2, head / 2 * 2 + 2) + ")";
    }
    for (const std::string name : {"first", "second"}) {
      domain += "(:action " + name + " :parameters (?v0) :precondition " + condition(2, 1, 6, 6);
      domain += " :effect (forall (?v1 ?v2 - t) (when " + condition(2, 3, 6, 6);
      domain += "(and " + atom(3, 2);
      domain += "(not " + atom(3, 2) + ")))))";
    }
    std::string problem = "(:init ";
    for (int count = 0; count < 5; ++count) problem += atom(0, 2);
    return task_text(domain, problem + ") (:goal " + condition(3, 0, 6, 6) + ")");
  }

 private:
  std::string term(int variables) {
    if (variables == 0 || random_.chance(0.15)) return {' ', "abc"[random_.below(3)]};
    return " ?v" + std::to_string(random_.below(variables));
  }

  std::string atom(int variables, int predicates) {
    const std::uint32_t predicate = random_.below(predicates);
    const std::string start = "(p" + std::to_string(predicate) + term(variables);
    return start + (predicate % 2 == 0 ? "" : term(variables)) + ")";
  }

  // Only the first `negatable` of the `usable` predicates may be negated.
  std::string condition(int depth, int variables, int negatable, int usable) {
    const std::uint32_t choice = random_.below(depth == 0 ? 5 : 14);
    if (choice < 3) return atom(variables, usable);
    if (choice == 3) return "(not " + atom(variables, negatable) + ")";
    if (choice == 4) {
      const std::string start = "(=" + term(variables);
      const std::string equality = start + term(variables) + ")";
      return random_.chance(0.5) ? equality : "(not " + equality + ")";
    }
    if (choice < 10) {
      const std::string start =
          (choice < 8 ? "(and " : "(or ") + condition(depth - 1, variables, negatable, usable);
      return start + condition(depth - 1, variables, negatable, usable) + ")";
    }
    std::string start = choice < 12 ? "(exists (" : "(forall (";
    for (std::uint32_t left = 1 + random_.below(2); left > 0; --left) {
      start += " ?v" + std::to_string(variables++) +
               (random_.chance(0.7)   ? " - object"
                : random_.chance(0.9) ? " - t"
                                      : " - none");
    }
    return start + ") " + condition(depth - 1, variables, negatable, usable) + ")";
  }

  Random& random_;
};

TEST_CASE("The validator agrees with plain enumeration on random tasks") {
  constexpr int kTasks = 300;
  int valid_count = 0;
  for (int seed = 0; seed < kTasks; ++seed) {
    Random random(seed);
    const std::string text = TaskWriter(random).task();
    INFO(text);
    Warnings warnings;
    const LiftedTask task = task_of(text, warnings);
    Reference reference(task);
    LiftedPlan plan;
    for (int tries = 0; tries < 6; ++tries) {
      plan.push_back({random.below(2), {random.below(3)}});
      const bool applies = reference.apply(plan.back());
      const Verdict verdict = validate(task, plan);
      REQUIRE(verdict.failed_step.has_value() == !applies);
      REQUIRE(verdict.valid == (applies && reference.goal_holds()));
      valid_count += verdict.valid ? 1 : 0;
      if (!applies) plan.pop_back();
    }
  }
  CHECK(valid_count > kTasks);
}

}  // namespace
}  // namespace bdpo2::pddl
