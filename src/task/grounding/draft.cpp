#include "task/grounding/draft.h"

namespace bdpo2::grounding {
namespace {

template <typename Item, typename Rewrite>
void rewrite_rows(Rows<Item>& rows, const Rewrite& rewrite) {
  Rows<Item> rewritten;
  rewritten.reserve(rows.size(), rows.items().size());
  std::vector<Item> items;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    items.assign(rows[row].begin(), rows[row].end());
    rewrite(items);
    rewritten.add_row(items);
  }
  rows = std::move(rewritten);
}

void rename_formulas(ActionBlock& block, const Formulas::Renaming& renamed) {
  rewrite_rows(block.preconditions, [&](std::vector<Formula>& conjuncts) {
    for (Formula& conjunct : conjuncts) conjunct = renamed(conjunct);
    std::sort(conjuncts.begin(), conjuncts.end());
  });
  rewrite_rows(block.changes, [&](std::vector<Change>& changes) {
    for (Change& change : changes) change.condition = renamed(change.condition);
    std::sort(changes.begin(), changes.end());
  });
  rewrite_rows(block.updates, [&](std::vector<DraftUpdate>& updates) {
    for (DraftUpdate& update : updates) update.condition = renamed(update.condition);
  });
}

}  // namespace

void ActionBlock::add_ruled_out(ActionOrigin origin, bool is_numeric) {
  has_ruled_out = true;
  origin.planned = false;
  origins.push_back(origin);
  preconditions.close_row();
  changes.close_row();
  if (is_numeric) updates.close_row();
}

std::size_t Draft::item_count() const {
  std::size_t count = 0;
  for (const ActionBlock& block : blocks)
    count += block.preconditions.items().size() + block.changes.items().size();
  return count;
}

void Draft::rule_out(const std::function<bool(std::uint32_t)>& goes, Effort& effort) {
  effort.share(blocks.size(), [&](std::size_t block, Effort& own) {
    const std::uint32_t end = first_action(block + 1);
    std::uint32_t action = first_action(block);
    while (action < end && !goes(action)) ++action;
    if (action == end) return;
    ActionBlock kept;
    for (action = first_action(block); action < end; ++action) {
      own.spend(1 + changes(action).size());
      if (goes(action)) {
        kept.add_ruled_out(origin(action), numbers != nullptr);
        continue;
      }
      kept.origins.push_back(origin(action));
      kept.preconditions.add_row(preconditions(action));
      kept.changes.add_row(changes(action));
      if (numbers) kept.updates.add_row(updates(action));
    }
    blocks[block] = std::move(kept);
  });
}

void Draft::unite_formulas(const std::vector<Formulas>& by_block, Effort& effort) {
  std::vector<std::pair<std::size_t, Formulas::Renaming>> renamings;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    Formulas::Renaming renaming = formulas.absorb(by_block[block], effort);
    if (!renaming.is_identity) renamings.emplace_back(block, std::move(renaming));
  }
  effort.share(renamings.size(), [&](std::size_t at, Effort& /*own*/) {
    rename_formulas(blocks[renamings[at].first], renamings[at].second);
  });
}

}  // namespace bdpo2::grounding
