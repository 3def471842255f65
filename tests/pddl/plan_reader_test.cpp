#include <fmt/format.h>

#include <string>
#include <vector>

#include "pddl/text.h"
#include "reading.h"

namespace bdpo2::pddl {
namespace {

const LiftedTask& post() {
  Warnings warnings;
  static const LiftedTask task = task_of(sample("post.pddl"), warnings);
  return task;
}

// The steps that are read, one a line.
std::string steps_of(const std::string& text, Warnings& warnings) {
  return result_of([&] {
    std::string steps;
    for (const PlanStep& step : read_plan(post(), decode_source("plan", text), warnings).steps) {
      steps += format_step(post(), step) + "\n";
    }
    return steps;
  });
}

std::string steps_of(const std::string& text) {
  Warnings warnings;
  return steps_of(text, warnings);
}

// Each is kPostPlan.
// NOLINTBEGIN(bugprone-suspicious-missing-comma)
const std::vector<std::string> kFormats = {
    "(start )\n(load box ayr)\n(drive ayr bath)\n(drop box bath)\n; cost = 4 (unit cost)",
    "[t=0.01s, 9 KB] Solution found!\nstart  (1)\nload box ayr (0)\ndrive ayr bath (2)\ndrop box bath (0)\n"
    "[t=0.01s, 9 KB] Plan length: 4 step(s).\nSolution found.\nPeak memory: 9 KB",
    "ff: parsing domain file\n ... done.\nCueing down from goal distance:    2 into depth [1]\n   1     "
    "[1]\n   0\n\n"
    "ff: found legal plan as follows\n\nstep    0: START\n        1: LOAD BOX AYR\n        2: DRIVE AYR "
    "BATH\n"
    "        3: DROP BOX BATH\n        4: REACH-GOAL\n\ntime spent:    0.00 seconds\n     0.00 seconds total "
    "time",
    "Plan computed:\n   Time: (ACTION) [action Duration; action Cost]\n 0.0000: (START) [D:1.00; C:1.00]\n"
    " 0.0000: (LOAD BOX AYR) [D:1.00; C:1.00]\n 1.0000: (DRIVE AYR BATH) [D:1.00; C:1.00]\n"
    " 2.0000: (DROP BOX BATH) [D:1.00; C:1.00]\n\nSolution number: 1",
    "10: (drop box bath) [1]\n0 : (start)\n\n; the van\n9.5: (drive ayr bath)\n0: (load box ayr)",
    "PLAN FOUND: 3 steps\nSTEP 0: start() load(box,ayr)\nSTEP 1:\nSTEP 2.9: drive(ayr,bath)\nSTEP 2.10: "
    "drop(box,bath)\n"
    "4 actions in the plan.",
    "h(I):5.0\n g(n)= 1.0 h(n)=4.0\nFound Plan:\n0.0: (start)\n1.0: (load box ayr)\n2.0: (drive ayr bath)\n"
    "3.0: (drop box bath)\nPlan-Length:4\nMetric (Search):4.0",
    "SequentialPlan:\n    start\n    load(box, ayr)\n    drive(ayr, bath)\n    drop(box, bath)",
    "[start, load(box, ayr), drive(ayr, bath), drop(box, bath)]",
    "plan = [start, load(box, ayr), drive(ayr, bath), drop(box, bath)]",
    "SequentialPlan(actions=[start, load(box, ayr), drive(ayr, bath), drop(box, bath)])",
    "(Pre Simplification) - |A|+|P|: 21\n0: (start)\n1: (load box ayr)\n2: (drive ayr bath)\n3: (drop box "
    "bath)",
    "['(start)', '(load box ayr)', '(drive ayr bath)', '(drop box bath)']",
    "[('start',), ('load', 'box', 'ayr'), ('drive', 'ayr', 'bath'), ('drop', 'box', 'bath')]",
    "{\"plan\": [\n  \"start\",\n  \"load box ayr\",\n  \"drive ayr bath\",\n  \"drop box bath\"\n]}",
    "((start) (load box ayr)\n (drive ayr\n   bath) (drop box bath))",
    "(:plan\n  (start)\n  (load box ayr)\n  (drive ayr bath)\n  (drop box bath)\n)",
    "Plan: (start) -> (load box ayr), then (drive ayr bath) and (drop box bath).",
    "My plan\nstart\nload box ayr  # heavy\n# drive ayr città\ndrive ayr bath\ndrop box bath\nDone",
    "start\nload,box,ayr\ndrive,ayr,bath\ndrop,box,bath",
    "- `(start)`\n- `(load box ayr)` (it is heavy)\n- `(drive ayr bath)` (cost 2.5)\n- `(drop box bath)`",
    "**Step 1:** start\n**Step 2:** load (box, ayr)\n**Step 3:** drive ayr bath.\n**Step 4:** drop box bath",
    "1) (start) - needed before (drive ayr bath)\n1) (load box ayr)\n1) (drive ayr bath)\n1) (drop box bath)",
    "1. (start) 2. (load box ayr) 3. (drive ayr bath) 4. (drop box bath)",
    "(1) (start)\n(2) (load box ayr)\n[3] (drive ayr bath)\n[4] (drop box bath)",
    "| # | action | why |\n|---|---|---|\n| 1 | (start) | first |\n| 2 | (load box ayr) | |\n| 3 | (drive "
    "ayr bath) | |\n"
    "| 4 | (drop box bath) | done |",
    "| # | action | arguments |\n|---|---|---|\n| 1 | start | |\n| 2 | load | box, ayr |\n"
    "| 3 | `drive` | (ayr, bath) | far |\n| 4 | drop | box | bath |",
    "| action | arguments |\n|---|---|\n| start | |\n| load | box, ayr |\n| drive | ayr bath |\n| drop | "
    "box, bath |",
    "<plan>(start)(load box ayr)(drive ayr bath)(drop box bath)</plan>",
    "Here: <answer>(start)\n(load box ayr)\n(drive ayr bath)\ndrop box bath</answer>",
    "#1 (start)\n#2 (load box ayr)\n#3 (drive ayr bath)\n#4 (drop box bath)",
    "; (drive ayr bath)\n(start) ; (old step)\n(load box ayr)\n(drive ayr bath)\n(drop box bath)",
    "1. Start the engine: (start)\n2. Use (load box ayr) to pick it up\n3. Go: (drive ayr bath)\n4. Last, "
    "(drop box bath)",
    "First:\n```\n(start)\n(load box ayr)\n```\nThe rest of the plan:\n```\n(drive ayr bath)\n(drop box "
    "bath)\n```",
    "found plan as follows:\n\ntime step    0: START\n                LOAD BOX AYR\ntime step    1: DRIVE "
    "AYR BATH\n"
    "                DROP BOX BATH\n\n\nnumber of actions tried:         31",
    "goals first reachable in 3 steps.\n1 START\n1 LOAD_box_ayr\n2 DRIVE_ayr_bath\n3 DROP_box_bath\nDone",
    "Begin plan\n1 (start)\n1 (load box ayr)\n2 (drive ayr bath)\n3 (drop box bath)\nEnd plan",
    "Layer 0: {start, load(box, ayr)}\nLayer 1: {drive(ayr, bath)}\nLayer 2: {drop(box, bath)}",
    "SequentialPlan([start, load(box, ayr), drive(ayr, bath), drop(box, bath)])",
    "[start(), load(box:parcel,ayr:town), drive(ayr:default,bath:default), drop(box: parcel, bath: town)]",
    "(start)\n(load box - parcel ayr - town)\n(drive ayr bath - town)\n(drop box - parcel bath - town)",
    "start()\nload(p=box, t=ayr)\ndrive(to=bath, from=ayr)\ndrop(what=box, where=bath)",
    R"j({"status": "ok; really", "result": {"sas_plan": "(start)\n(load box ayr)\n(drive ayr bath)\n(drop box bath)\n; cost = 4", "x": 1}})j",
    R"j({"stdout": "ff: found legal plan as follows\r\nstep 0: START\r\n\t1: LOAD BOX AYR\r\n\t2: DRIVE AYR BATH\r\n\t3: DROP BOX BATH"})j",
    R"j(CompletedProcess(args=['fd'], returncode=0, stdout=b'start\nload box ayr\ndrive ayr bath\ndrop box bath\n'))j",
    R"j({"body": "{\"plan\": [\"start\", \"load box ayr\", \"drive ayr bath\", \"drop box bath\"]}"})j",
    R"j(['(start)\n', '(load box ayr)\n', '(drive ayr bath)\n', '(drop box bath)\n', '; cost = 4 (unit cost)\n'])j",
    "{'error': '', 'late': False, 'plans': [{'cost': 4, 'actions': ['start', 'load box ayr', 'drive ayr "
    "bath', 'drop box bath']}], 'mode': 'fast'}",
    R"j([{"step": 1, "action": "start", "args": []}, {"step": 2, "action": "load", "args": ["box", "ayr"], "why": "heavy"},
        {"action": "drive", "cost": 2, "args": {"to": "bath", "from": "ayr"}}, {"action": "drop", "args": ["box", "bath"]}])j",
    "[\n [\n  \"start\"\n ],\n [\n  \"load\",\n  \"box\",\n  \"ayr\"\n ],\n [\"drive\", \"ayr\", "
    "\"bath\"],\n [\"drop\", \"box\", \"bath\"]\n]",
    "{\"name\": \"(start)\"}\n{\"name\": \"(load box ayr)\"}\n{\"name\": \"(drive ayr bath)\"}\n{\"name\": "
    "\"(drop box bath)\"}",
    R"j({"plan": [{"action": "  (:action start\n :effect (running))", "name": "(start)"}, {"name": "(load box ayr)"},
        {"action": "(:action drive\n :parameters (ayr bath))", "name": "(drive ayr bath)"}, {"name": "(drop box bath)"}]})j",
    "[Action(name='start', args=()), Action(name='load', args=('box', 'ayr')), Action(name='drive', "
    "args=('ayr', 'bath')), Action(name='drop', args=('box', 'bath'))]",
    "[['start', 'load box ayr'], ['drive ayr bath'], ['drop box bath']]",
    "[{'args': [], 'name': 'start'}, {'args': ['box', 'ayr'], 'name': 'load'}, {'args': ['ayr', 'bath'], "
    "'name': 'drive'}, {'args': ['box', 'bath'], 'name': 'drop'}]",
    "plan = [\n  'start',  # the key\n  'load box ayr',  # take box off ayr\n  'drive ayr bath',\n  'drop "
    "box bath',\n]",
    "start\nload box - parcel ayr - town\ndrive(town ayr, town bath)\ndrop box:parcel bath:town",
    "1. start - Turn a key\n2. load box ayr - Take box off ayr\n3. drive ayr bath → the long haul\n4. "
    "drop box bath",
    "('start', 'load box ayr', 'drive ayr bath', 'drop box bath')",
    "[<Op (start)>, <Op (load box ayr)>, <Op (drive ayr bath)>, <Op (drop box bath)>]",
    "[(Fraction(0, 1), start, None), (Fraction(1, 1), load(box, ayr), None), (Fraction(2, 1), drive(ayr, "
    "bath), None), (Fraction(3, 1), drop(box, bath), None)]",
    "h(n = s_0)=3.0\nProblem Solved\n\nFound Plan:\n0.0: (start)\n1.0: (load box ayr)\n2.0: (drive ayr "
    "bath)\n"
    "3.0: (drop box bath)\n\nPlan-Length:4",
    "(define (plan round)\n  (:domain post)\n  (:problem one-box)\n  (:steps\n    (start)\n    (load box "
    "ayr)\n"
    "    (drive ayr bath)\n    (drop box bath)))",
    "(start) | (load box ayr) - (drive ayr bath) | (drop box bath)",
    "Here it is (4 steps):\n```pddl\n" + kPostPlan +
        "```\n(This plan is optimal.)\n(at box bath) holds now.\n"
        "Drive carefully, and load the van well.\n\nFinal state:\n- (at box bath)\n- (van bath)"};
// NOLINTEND(bugprone-suspicious-missing-comma)

// Each format as it is, and as loggers pass it on.
std::vector<std::string> logged_formats() {
  std::vector<std::string> texts = kFormats;
  for (const char* margin : {"[solver_node-1] ", "planner_1  | ", "2025-01-31 23:59:5{},25{} INFO planner: ",
                             "[INFO] [1700000000.{}{}] [main]: ", "(Solver pid=4711) ",
                             "Jan 31 23:59:5{} host planner[471{}]: "}) {
    for (const std::string& format : kFormats) {
      std::string& text = texts.emplace_back();
      std::size_t number = 0;
      for (std::string_view rest = format; !rest.empty(); ++number) {
        text +=
            fmt::format(fmt::runtime(margin), number % 10, 9 - number % 10).append(take_line(rest)) + "\n";
      }
      if (number < 4) texts.pop_back();
    }
  }
  return texts;
}

TEST_CASE("Plans are read as planners and people write them") {
  for (const std::string& text : logged_formats()) {
    INFO(text);
    Warnings warnings;
    CHECK(steps_of(text, warnings) == kPostPlan);
    CHECK(warnings.empty());
  }
}

TEST_CASE("No format hides a misspelt action, an unknown one, or an unknown object") {
  const std::vector<std::vector<std::string>> slips = {{"start", "strat"}, {"start", "ignite"},
                                                       {"load", "laod"},   {"load", "heave"},
                                                       {"drop", "unpack"}, {"box", "crate"}};
  for (const std::string& format : kFormats) {
    for (const std::vector<std::string>& slip : slips) {
      std::string text = fold_case(format);
      for (std::size_t at = 0; (at = text.find(slip[0], at)) != std::string::npos;) {
        text.replace(at, slip[0].size(), slip[1]);
      }
      INFO(text);
      check_says(steps_of(text), "invalid: plan:", slip[1]);
    }
  }
}

TEST_CASE("A plan with one step altered is never a quiet success with fewer steps") {
  const std::vector<std::string> names = {"start", "load", "drive", "drop"};
#ifdef NDEBUG  // All margins too are slow under the sanitizers.
  const std::vector<std::string> formats = logged_formats();
#else
  const std::vector<std::string>& formats = kFormats;
#endif
  for (const std::string& format : formats) {
    const std::string text = fold_case(format);
    for (const std::string& name : names) {
      const std::vector<std::string> alterations = {name + "x",  name.substr(0, 2) + " " + name.substr(2),
                                                    "honk",      "go to sleep",
                                                    name + "/2", name + " now",
                                                    "x.y",       name + "?",
                                                    "van",       "box"};
      for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
        for (const std::string& altered : alterations) {
          const std::string changed = std::string(text).replace(at, name.size(), altered);
          Warnings warnings;
          const std::string result = steps_of(changed, warnings);
          INFO(changed);
          CHECK((result == kPostPlan || !warnings.empty() || result.starts_with("invalid") ||
                 result.starts_with("bad")));
        }
      }
    }
  }
}

TEST_CASE("Of several plans the cheapest valid one is taken, with a warning") {
  const std::string longer = "(start)\n" + kPostPlan;
  const std::vector<std::string> texts = {
      sample("post-log.plan"),
      sample("post-service.plan"),
      sample("post-counts.plan"),
      longer + "; cost = 5 (unit cost)\n" + kPostPlan + "; cost = 4 (unit cost)\n",
      longer + "A better one:\n" + kPostPlan,
      "Plan 1:\n" + longer + "Plan 2:\n" + kPostPlan,
      kPostPlan + "; cost = 4 (unit cost)\n" + longer + "; cost = 5 (unit cost)\n",
      "Plan 1:\n" + longer + "Plan 2:\n" + kPostPlan + "Plan 3:\n" + longer,
      "Plan 1:\n(start)\nPlan 2:\n" + kPostPlan + "Plan 3:\n(start)\n(fly ayr bath)",
      "Found Plan:\n" + kPostPlan + "Found Plan:\n(start)\n(load box",
      "Option A\n---\n" + kPostPlan + "\nOption B\n---\n(start)\n(drop box bath)",
      kPostPlan + "\n" + longer,
      "; first\n" + longer + "; second\n" + kPostPlan + "; third\n" + longer,
      ("[['start', 'load box ayr', 'drive ayr bath', 'drop box bath'],\n"
       " ['start', 'start', 'load box ayr', 'drive ayr bath', 'drop box bath']]"),
      "```\n(start)\n(fly ayr bath)\n```\nSorry, that was wrong.\n```\n" + kPostPlan + "```",
      std::string("0: (start)\n1: (load box ayr)\n1: (start)\n2: (drive ayr bath)\n3: (drop box bath)\n\n"
                  "0: (start)\n1: (load box ayr)\n2: (drive ayr bath)\n3: (drop box bath)")};
  for (const std::string& text : texts) {
    INFO(text);
    Warnings warnings;
    CHECK(steps_of(text, warnings) == kPostPlan);
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], ContainsSubstring("valid one"));
  }
}

TEST_CASE("A plan carries the other valid plans of its file, cheapest first and each once") {
  const std::string longer = "(start)\n" + kPostPlan;
  const std::string parted = "(start)\n(start)\nNow for the box.\n" + kPostPlan;
  std::string text;
  for (const std::string& plan : {parted, longer, kPostPlan, std::string("(start)\n"), longer}) {
    text += plan + "; cost = 1\n";
  }
  Warnings warnings;
  const PlanFile file = read_plan(post(), {"plan", text}, warnings);
  CHECK(format_plan(post(), file.steps) == kPostPlan);
  CHECK(file.plan_count == 5);
  REQUIRE(file.others.size() == 2);
  CHECK(format_plan(post(), file.others[0].steps) == longer);
  CHECK(format_plan(post(), file.others[1].steps) == "(start)\n" + longer);
  CHECK(read_plan(post(), {"plan", parted}, warnings).plan_count == 1);
}

TEST_CASE("A valid start does not hide a faulty end of the same plan") {
  for (const char* gap : {"\n", "; home\n", "Now go home.\n"}) {
    check_says(outcome(sample("post.pddl"), kPostPlan + gap + "(drive bath città)"),
               "invalid: ", "bath città");
  }
}

TEST_CASE("Words may link the arguments, and the agent may stand before the action") {
  for (const char* text :
       {"start\nload box at ayr\ndrive from ayr to bath\ndrop box in bath",
        "1. Start\n2. Load the box at ayr.\n3. Drive to bath from ayr.\n4. Drop the parcel box in town bath.",
        "(start)\n(load box at ayr)\n(drive from ayr to bath)\n(drop box bath)",
        "(start)\n(load box ayr)\ndrive from ayr to bath\n(drop box bath)",
        "start\nload `box` at `ayr`, then drive from `ayr` to `bath` and drop box, at bath",
        ("1. (start)\n2. Load box at ayr: (load box ayr)\n3. (drive ayr bath) - drive from ayr to bath\n4. "
         "(drop box bath)"),
        "0: (start)\n0: (box load ayr)\n1: (ayr drive bath)\n2: (box drop bath)",
        "start\nbox load at ayr\nayr drive to bath\ndrop at bath the box",
        "(start)\n(box load box ayr)\n(ayr drive ayr bath)\n(box drop box bath)",
        ("(define (plan p) (:domain post) (:actions (start) (load box ayr) (drive ayr bath) (drop box bath)) "
         "(:cost 3.5))"),
        "start\nbox load ayr\nayr drive bath\nbox drop bath",
        "(start)\nbox: (load ayr)\nayr: drive bath\nbox: drop(bath)"}) {
    INFO(text);
    Warnings warnings;
    CHECK(steps_of(text, warnings) == kPostPlan);
    CHECK(warnings.empty());
  }
  CHECK(steps_of("(start)\nLoad box at ayr\n(load box ayr)\nDrive from ayr to bath:\n(drive ayr bath)\n(drop "
                 "box bath)") == kPostPlan);
  check_says(steps_of("start\nload box at ayr\ndrive from ayr to baht\ndrop box at bath"),
             "invalid: plan:3:", "unknown object 'baht'");
  check_says(steps_of("start\nload box at ayr\ndrvie from ayr to bath"),
             "invalid: plan:3:", "unknown action 'drvie'");
  check_says(steps_of("start\nload box at ayr\ndrive very fast from ayr to bath"),
             "invalid: plan:3:", "takes 2 arguments");
  check_says(steps_of("(start)\n(box laod ayr)"), "invalid: plan:2:6:", "unknown action 'laod'");
  const std::string task = task_text("(:action go :parameters (?x ?y))", "(:objects a b c to) (:goal ())");
  CHECK(outcome(task, "go from a to b\ngo a to\ngo from a to to") == "cost 3");
  check_says(outcome(task, "(go a b c)"), "invalid:", "takes 2 arguments");
}

TEST_CASE("ROSPlan's dispatch messages are steps") {
  const auto message = [](int id, const std::string& name,
                          const std::vector<std::pair<std::string, std::string>>& parameters) {
    std::string text = fmt::format("action_id: {}\nplan_id: 0\nname: \"{}\"\nparameters:{}\n", id, name,
                                   parameters.empty() ? " []" : "");
    for (const auto& [key, value] : parameters)
      text += fmt::format("  -\n    key: \"{}\"\n    value: \"{}\"\n", key, value);
    return text + fmt::format("duration: 1.0\ndispatch_time: {}.0\n---\n", id);
  };
  const std::string text = message(0, "start", {}) + message(1, "load", {{"p", "box"}, {"t", "ayr"}}) +
                           message(2, "drive", {{"to", "bath"}, {"from", "ayr"}}) +
                           message(3, "drop", {{"p", "box"}, {"t", "bath"}});
  CHECK(outcome(sample("post.pddl"), text) == "cost 3.5");
  CHECK(steps_of(sample("post-dispatch.plan")) == "(drive ayr bath)\n");
  check_says(outcome(sample("post.pddl"), text + text), "cost 3.5\nwarning:", "holds 2 plans");
  check_says(steps_of(replaced(text, "load", "laod")), "invalid: plan:10:8:", "unknown action 'laod'");
  CHECK(
      steps_of(
          R"([{"name": "load", "parameters": [{"key": "t", "value": "ayr"}, {"key": "p", "value": "box"}]}])") ==
      "(load box ayr)\n");
}

TEST_CASE("Prose between the steps of one plan loses none of them") {
  CHECK(steps_of("(start)\nNow for the box.\n" + kPostPlan) == "(start)\n" + kPostPlan);
  CHECK(steps_of(kPostPlan + "Now go home.\n(drive bath ayr)") == kPostPlan + "(drive bath ayr)\n");
}

TEST_CASE("Words inside a plan that are no step get a warning") {
  for (const char* text :
       {"(start)\nNow for the box.\n(load box ayr)\n(drive ayr bath)\n(drop box bath)",
        "1. Start up\n  (start)\n  (load box ayr)\n2. Go to town\n  (drive ayr bath)\n  (drop box bath)",
        "(start) (load box ayr) (drive ayr bath) (drop box bath) (back to base)",
        "['(start)', '(load box ayr)', 'wait a bit', '(drive ayr bath)', '(drop box bath)']",
        "do(honk,0) do(start,1) do(load(box,ayr),2) do(drive(ayr,bath),3) do(drop(box,bath),4)"}) {
    INFO(text);
    Warnings warnings;
    CHECK(steps_of(text, warnings) == kPostPlan);
    REQUIRE_FALSE(warnings.empty());
    CHECK_THAT(warnings[0], ContainsSubstring("not as a step"));
  }
}

TEST_CASE("Remarks that quote steps do not join the plan") {
  for (const std::string& text :
       {sample("post-chat.plan"), kPostPlan + "Why:\n1. First run (start).\n2. The rest is plain.",
        kPostPlan + "Actions:\n- `start`: turns the key\n- `drive`: moves the van",
        "<think>\n(drive ayr città) would not help.\n</think>\n" + kPostPlan,
        kPostPlan + "Why:\n1. Then (load box ayr).\n2. Do the rest.",
        std::string("1. (start)\n2. (load box ayr)\n3. (drive ayr bath)\n4. (drop box bath)\n\n(no shorter "
                    "one exists)"),
        kPostPlan + "\nThe last step is (drop box bath).",
        kPostPlan + "\n(drive ayr bath) is the dear one, as (drive ?from ?to) costs miles.",
        "```\n" + kPostPlan + "```\nWhy:\n1. (start) turns the key\n2. (drive ayr bath): the only road",
        "```\n" + kPostPlan + "```\nWhy:\n1. Load box at ayr\n2. Drive to the other town"}) {
    INFO(text);
    CHECK(steps_of(text) == kPostPlan);
  }
  check_says(steps_of("```\n" + kPostPlan + "```\n(fly ayr bath)"),
             "invalid: plan:7:2:", "unknown action 'fly'");
}

TEST_CASE("A faulty step is named") {
  check_says(steps_of("(start)\n(drive ayr)"),
             "invalid: plan:2:2:", "takes 2 arguments, but this step has 1");
  check_says(steps_of("(start now)"), "invalid: plan:1:2:", "takes 0 arguments");
  check_says(steps_of("(load ayr box)"), "invalid: plan:1:7:", "'ayr' is not of type 'parcel'");
  check_says(steps_of("(start)\n\n(fly to moon)"), "invalid: plan:3:2:", "unknown action 'fly'");
  check_says(steps_of("(start)\nfly ayr bath"), "invalid: plan:2:1:", "unknown action 'fly'");
  check_says(steps_of("(start)\nhonk\n(start)"), "invalid: plan:2:1:", "unknown action 'honk'");
  check_says(steps_of("(start)\n(action7)"), "invalid: plan:2:2:", "unknown action 'action7'");
  check_says(steps_of("honk() start()"), "invalid: plan:1:1:", "unknown action 'honk'");
  check_says(steps_of("(start)\n(van ayr)"), "invalid: plan:2:2:", "not atoms");
  check_says(steps_of("(start)\n(drive ayr bath\n(drop box bath)"), "bad: plan:2:1:", "parenthesis");
}

TEST_CASE("A step with none of the task's names is not skipped") {
  for (const char* text :
       {"(start) (drvie x y)", "(start) (fly x y)", "(start) (fly x y) (start)",
        "(start) (fly to moon) (start)", "(fly x y) (start) (fly x y)", "(start) fly(x, y)",
        "drive ayr bath, drvie x y", "(start)\n(drvie x y) [0.001] note\n(start)",
        "(start)\n(fly x y) [0.001] note", "(start)\n(fly x y) note\n(start)",
        "(start)\n(fly x.1 y)\n(start)", "0: (start)\n(fly x y)\n1: (start)", "0: (start)\n(drvie x y)",
        "1. (start)\n\n(fly x y)\n(fly y x)\nThen:\n2. (start)"}) {
    INFO(text);
    check_says(steps_of(text), "invalid: plan:", "unknown action");
  }
}

TEST_CASE("A step in a comment gets a warning, and a semicolon that may part steps is refused") {
  Warnings warnings;
  CHECK(steps_of("(start) ; (drive ayr bath)", warnings) == "(start)\n");
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("starts a comment"));
  for (const char* text : {"start(); drive(ayr,bath)", "(start);(start)", "start; drive ayr bath; start"}) {
    check_says(steps_of(text), "bad: plan:1:", "may part two steps");
  }
  CHECK(steps_of("(start); start the van") == "(start)\n");
}

TEST_CASE("An empty plan differs from a file with no plan") {
  for (const char* text : {"", "\n; cost = 0 (unit cost)\n", "[]", "SequentialPlan:\n",
                           "ff: goal can be simplified to TRUE. The empty plan solves it"}) {
    CHECK(steps_of(text).empty());
  }
  CHECK(steps_of("Solution found.\nPlan length: 0 step(s).").empty());
  check_says(steps_of("Solution found.\nPlan length: 2 step(s)."), "bad: plan:1:1:", "holds no plan");
  check_says(outcome(sample("post.pddl"), "; nothing"), "invalid: ", "no steps were found");
  check_says(steps_of("Search stopped.\nNo solution found."), "bad: plan:1:1:", "holds no plan");
  check_says(steps_of(sample("post.pddl")), "bad: plan:2:2:", "expected a plan");
}

TEST_CASE("A long log loses neither its plans nor its line numbers") {
  const std::string idle = repeated("[t=0.1s, 9 KB] g=1 (2 evaluated)\n", 1234);
  const Source source{"plan", idle + "(start)\n" + idle + "Solution found\n" + kPostPlan + idle};
  Warnings warnings;
  CHECK(read_plan(post(), source, warnings).lines == std::vector<std::size_t>{2471, 2472, 2473, 2474});
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("holds 2 plans"));
}

TEST_CASE("Each step keeps its line") {
  Warnings warnings;
  const Source source{"plan", "; header\n2: (drive ayr\n  bath)\n0: (start) (load box ayr)"};
  CHECK(read_plan(post(), source, warnings).lines == std::vector<std::size_t>{4, 4, 2});
}

TEST_CASE("Names that look like numbers or labels are still names") {
  const std::string task =
      task_text("(:action step :parameters (?a ?b)) (:action 2opt) (:action t1 :parameters (?a))",
                "(:objects 1 2 a,b) (:goal ())");
  CHECK(outcome(task, "(step 1 2)\nstep 2 1\n2opt\n(2opt)\nt1(1)\n(t1 a,b)\nt1 2 (1)\n3: step 1 1") ==
        "cost 8");
}

}  // namespace
}  // namespace bdpo2::pddl
