#include "cli/arguments.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <utility>

#include "api/choices.h"
#include "api/resources.h"
#include "bdpo2/version.h"
#include "cli/allocator.h"
#include "cli/quantities.h"
#include "improvers/option_names.h"
#include "pddl/text.h"

namespace bdpo2::cli {
namespace {

constexpr const char* kOptimiseUsage =
    R"(Makes a plan for a PDDL task cheaper, on every core, until time is up.
With durative actions, it shortens the schedule.

Usage: bdpo2-par DOMAIN PROBLEM [PLAN] [options]   improve PLAN, or find one first
       bdpo2-par validate DOMAIN PROBLEM PLAN      check a plan
       bdpo2-par deorder DOMAIN PROBLEM PLAN       print a plan's partial order
)";
constexpr const char* kExamples = R"(Examples:
  bdpo2-par domain.pddl problem.pddl sas_plan -t 30 -o best.plan
  bdpo2-par domain.pddl problem.pddl best.plan -t 1h -o best.plan    # resume
  bdpo2-par domain.pddl problem.pddl broken.plan --closest --keep 12
  planner domain.pddl problem.pddl | bdpo2-par domain.pddl problem.pddl -

Ctrl-C ends a run with the best plan so far. See also: man bdpo2-par)";
constexpr const char* kValidateUsage = R"(Checks that a plan solves a task, and prints its cost.

Usage: bdpo2-par validate DOMAIN PROBLEM PLAN [options]
)";
constexpr const char* kDeorderUsage = R"(Prints a plan as a partial order, with blocks and slack.

Usage: bdpo2-par deorder DOMAIN PROBLEM PLAN [options]
)";
constexpr const char* kFilesRemark = R"(
A Fast Downward .sas file may stand in for DOMAIN PROBLEM.
PLAN is a plan file or a planner's log; - is standard input.
)";

constexpr std::size_t kHelpColumn = 28;
constexpr std::size_t kHelpWidth = 80;
constexpr std::uint64_t kAnyCount = std::numeric_limits<std::uint64_t>::max();

// "Topic {a, b}", broken into lines that fit beside the options. Bash completion reads the braces.
std::string with_names(std::string help, const std::vector<std::string>& names) {
  std::size_t line_start = 0;
  for (const std::string& name : names) {
    const std::string word = (name == names.front() ? "{" : "") + name + (name == names.back() ? "}" : ",");
    const bool fits = kHelpColumn + help.size() - line_start + word.size() < kHelpWidth;
    help += fits ? " " : "\n";
    if (!fits) line_start = help.size();
    help += word;
  }
  return help;
}

std::string help_of(const CLI::Option& option) {
  std::string names = option.get_name(false, true);
  if (option.get_expected_max() > 0) {
    // CLI11 adds its validators' descriptions after a colon.
    const std::string type = option.get_type_name();
    names += " " + type.substr(0, type.find(':'));
  }
  std::string text = fmt::format("  {:{}} ", names, kHelpColumn - 3);
  for (const char c : option.get_description())
    text += c == '\n' ? fmt::format("\n{:{}}", "", kHelpColumn) : std::string(1, c);
  return text + "\n";
}

// Laid out here, since each release of CLI11 wraps and aligns it differently.
std::string help_of(const CLI::App& app) {
  std::string text = app.get_description() + kFilesRemark;
  std::string heading;
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_positional()) continue;
    if (std::exchange(heading, option->get_group()) != option->get_group())
      text += fmt::format("\n{}:\n", heading);
    text += help_of(*option);
  }
  return app.get_footer().empty() ? text : fmt::format("{}\n{}\n", text, app.get_footer());
}

// Declares options under one heading of the help.
class Group {
 public:
  Group(CLI::App& app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  CLI::Option* value(const std::string& names, const char* kind, const std::string& help,
                     const std::function<void(const std::string&)>& read) {
    const auto checked_read = [=](const std::string& text) {
      try {
        read(text);
      } catch (const std::invalid_argument& expected) {
        throw CLI::ValidationError(
            fmt::format("{} takes {}, not '{}'", names.substr(names.find("--")), expected.what(), text));
      }
    };
    return app_.add_option_function<std::string>(names, checked_read, help)
        ->type_name(kind)
        ->take_last()
        ->group(heading_);
  }

  void file(const std::string& names, const std::string& help, std::string& target) {
    value(names, "FILE", help, [&target](const std::string& text) {
      if (text.empty()) throw std::invalid_argument("a file name");
      target = text;
    });
  }

  void files(const std::string& names, const std::string& help, std::vector<std::string>& target) {
    app_.add_option(names, target, help)->type_name("FILE")->allow_extra_args(false)->group(heading_);
  }

  void list(const std::string& names, const std::string& help, std::vector<std::string>& target) {
    value(names, "LIST", help, [&target](const std::string& text) { target = parse_list(text); });
  }

  template <typename Value, typename Target>
  void choice(const std::string& names, const std::string& help, const api::Choices<Value>& choices,
              Target& target) {
    std::string all;
    for (const auto& entry : choices) all += (all.empty() ? "" : "|") + entry.first;
    const std::map<std::string, Value> values(choices.begin(), choices.end());
    value(names, "NAME", all + ": " + help, [=, &target](const std::string& text) {
      target = values.at(text);
    })->check(CLI::IsMember(choices));
  }

  CLI::Option* flag(const std::string& names, const std::string& help, const std::function<void()>& set) {
    return app_.add_flag_callback(names, set, help)->group(heading_);
  }

 private:
  CLI::App& app_;
  std::string heading_;
};

void declare_everyday_options(CLI::App& app, Arguments& arguments) {
  Options& options = arguments.options;
  Group group(app, "Everyday options");
  group.value("-t,--time-limit", "T", "Wall clock: 30, 0.5, 90s, 30m, 7h or none [60s]",
              [&](const std::string& text) { options.time_limit = parse_time_limit(text); });
  group.value("--target-cost", "C", "End at a plan that costs at most C",
              [&](const std::string& text) { options.target_cost = parse_cost(text); });
  group.value("--stall-limit", "T", "End after that long without a better plan",
              [&](const std::string& text) { options.stall_limit = parse_time_limit(text); });
  group.value("-j,--threads", "N", "Worker threads [all usable cores]", [&](const std::string& text) {
    options.threads = static_cast<unsigned>(parse_count(text, 1, api::kMaxThreads));
  });
  group.value("-m,--memory-limit", "M", "Resident memory: 512M, 1.5G [3/4 of available]",
              [&](const std::string& text) { options.memory_limit = parse_memory_limit(text); });
  group.file("-o,--output", "Keep the best plan here [print the final plan]", arguments.output);
  group.files("--also", "Another plan to draw on; may be given many times", arguments.other_plans);
  group.file("--stats", "Write the run as JSON", arguments.stats);
  group.file("--report", "Write the run as one HTML page", arguments.report);
}

void declare_repair_options(CLI::App& app, Options& options) {
  Group group(app, "Repair");
  group.flag("--repair", "PLAN may be invalid: find the cheapest valid one", [&] { options.repair = true; });
  group.flag("--closest", "The same, with the fewest changes first", [&] { options.closest = true; });
  group.value("--keep", "N", "The first N steps are carried out, and stay",
              [&](const std::string& text) { options.keep = parse_count(text, 0, kAnyCount); });
}

void declare_output_options(CLI::App& app, Arguments& arguments) {
  Group group(app, "Output");
  group.choice<PlanFormat>("--plan-format", "how plans are written [pddl]",
                           {{"pddl", PlanFormat::pddl}, {"json", PlanFormat::json}}, arguments.plan_format);
  group.flag("--keep-all", "Also write each plan to FILE.1, FILE.2, ...", [&] { arguments.keep_all = true; })
      ->needs("--output");
  group.flag("--lab", "Log for Downward Lab's anytime parser", [&] { arguments.lab = Lab::anytime; });
  group.flag("--lab-single", "Log for its single-search parser", [&] { arguments.lab = Lab::single; })
      ->excludes("--lab");
  group.flag("-q,--quiet", "Show only errors", [&] { arguments.verbosity = Verbosity::quiet; });
  group
      .flag("-v,--verbose", "Show every improvement, and more totals",
            [&] { arguments.verbosity = Verbosity::verbose; })
      ->excludes("--quiet");
}

void declare_deordering(Group& group, const std::string& help, Options& options) {
  group.choice("--deorder", help, api::deordering_choices(), options.deordering);
}

void declare_research_options(CLI::App& app, Options& options) {
  Group group(app, "Research options");
  group.value("--seed", "N", "Seed of the random choices [0]",
              [&](const std::string& text) { options.seed = parse_count(text, 0, kAnyCount); });
  group.value("--work-limit", "N", "End after N expansions; repeats with -t none",
              [&](const std::string& text) {
                if (text != "none") options.work_limit = parse_count(text, 0, kAnyCount);
              });
  group.choice("--preset", "paper runs BDPO2 alone.\nThe options below override it", api::preset_choices(),
               options.preset);
  const OptionNames names = option_names();
  group.list("--moves",
             with_names("Kinds of search. Without this, any option\nbelow runs bdpo2 alone", names.moves),
             options.moves);
  declare_deordering(group, "how plans are deordered", options);
  group.choice("--restart", "when to take up a new plan", api::restart_choices(), options.restart);
  group.list("--subplanners", with_names("Subplanners", names.subplanners), options.subplanners);
  group.list("--windowing", with_names("Windowing strategies", names.windowing), options.windowing);
  group.list("--ranking", with_names("Ranking policies", names.ranking), options.ranking);
  group.value("--bandit", "NAME", with_names("How to pick a subplanner", names.bandits),
              [&](const std::string& text) { options.bandit = text; });
}

void declare_options(CLI::App& app, Arguments& arguments) {
  Group group(app, "Options");
  if (arguments.command == Command::validate) {
    app.description(kValidateUsage);
    group.flag("--json", "Print the verdict and all failures as JSON", [&] { arguments.json = true; });
    group.value("--state-after", "N", "Also print the state after N steps",
                [&](const std::string& text) { arguments.state_after = parse_count(text, 0, kAnyCount); });
  } else if (arguments.command == Command::deorder) {
    app.description(kDeorderUsage);
    declare_deordering(group, "how far to go [block]", arguments.options);
    group.choice<bool>("--format", "dot is for Graphviz [json]", {{"json", false}, {"dot", true}},
                       arguments.dot);
  } else {
    app.description(kOptimiseUsage)->footer(kExamples);
    declare_everyday_options(app, arguments);
    declare_repair_options(app, arguments.options);
    declare_output_options(app, arguments);
    declare_research_options(app, arguments.options);
  }
  app.set_help_flag("-h,--help", "Print this help")->group("Help");
  app.set_version_flag("--version", fmt::format("bdpo2-par {} ({})\n", version(), allocator_name()))
      ->description("Print the version")
      ->group("Help");
  app.add_option("files", arguments.files);
}

void refuse_misspelt_command(const std::string& word) {
  std::error_code error;
  if (word.starts_with('-') || std::filesystem::exists(word, error)) return;
  const std::string hint = pddl::hint_among(word, std::array{"validate", "deorder"});
  if (!hint.empty())
    throw CLI::ValidationError(fmt::format("{} is no command or file{}", pddl::quote(word), hint));
}

void check_files(const Arguments& arguments) {
  const bool needs_plan = arguments.command != Command::optimise;
  const std::size_t count = arguments.files.size();
  if (count < (needs_plan ? 2 : 1) || count > 3) {
    throw CLI::ValidationError(fmt::format("expected DOMAIN PROBLEM {}, but got {}",
                                           needs_plan ? "PLAN" : "[PLAN]", pddl::counted(count, "file")));
  }
  if (std::count(arguments.files.begin(), arguments.files.end(), "-") > 1) {
    throw CLI::ValidationError("only one file can come from standard input");
  }
}

// CLI11 stops at the first bad value, before it has handed over those of the other options.
void salvage_outputs(const CLI::App& app, Arguments& arguments) {
  const auto given = [&](const char* name) {
    const CLI::Option* option = app.get_option_no_throw(name);
    return option == nullptr ? std::vector<std::string>() : option->results();
  };
  arguments.files = given("files");
  arguments.other_plans = given("--also");
  arguments.json = !given("--json").empty();
  for (const std::string& name : given("--stats")) arguments.stats = name;
  for (const std::string& name : given("--report")) arguments.report = name;
}

}  // namespace

Arguments parse_arguments(std::vector<std::string> words) {
  // CLI11 has no default subcommand, so each command is an application of its own.
  Arguments arguments;
  std::string program = "bdpo2-par";
  if (!words.empty() && (words.front() == "validate" || words.front() == "deorder")) {
    arguments.command = words.front() == "validate" ? Command::validate : Command::deorder;
    program += " " + words.front();
    words.erase(words.begin());
  }
  CLI::App app("", program);
  app.set_help_flag();
  declare_options(app, arguments);
  try {
    if (arguments.command == Command::optimise && !words.empty()) refuse_misspelt_command(words.front());
    std::reverse(words.begin(), words.end());
    app.parse(words);
    check_files(arguments);
  } catch (const CLI::CallForHelp&) {
    arguments.command = Command::print_message;
    arguments.message = help_of(app);
  } catch (const CLI::CallForVersion& call) {
    arguments.command = Command::print_message;
    arguments.message = call.what();
  } catch (const CLI::ParseError& error) {
    arguments.usage_error = fmt::format("{}\nTry '{} --help'.", error.what(), program);
    salvage_outputs(app, arguments);
  }
  return arguments;
}

}  // namespace bdpo2::cli
