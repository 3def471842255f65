#include "search/heuristics/pair_weights.h"

namespace bdpo2 {
namespace {

// An atom's own weight holds for more states than a pair's, so it takes this many times as much of a
// correction.
constexpr float kOwnShare = 5;

float read(const std::atomic<float>& weight) {
  return weight.load(std::memory_order_relaxed);
}

void add(std::atomic<float>& weight, float amount) {
  weight.store(read(weight) + amount, std::memory_order_relaxed);
}

// Two sums, as one would wait for each addition to end.
float sum_of(const std::atomic<float>* row, std::span<const Fact> atoms) {
  float even = 0;
  float odd = atoms.size() % 2 == 0 ? 0 : read(row[atoms.back()]);
  for (std::size_t index = 1; index < atoms.size(); index += 2) {
    even += read(row[atoms[index - 1]]);
    odd += read(row[atoms[index]]);
  }
  return even + odd;
}

std::size_t weight_count(const GroundTask& task) {
  return std::size_t{task.first_negation} * task.first_negation;
}

}  // namespace

std::size_t PairWeights::bytes_for(const GroundTask& task) {
  return sizeof(Weight) * weight_count(task);
}

Ticks PairWeights::set_up_ticks(const GroundTask& task) {
  return charge::kWeightCleared(weight_count(task));
}

PairWeights::PairWeights(const GroundTask& task, float per_goal, Budget& budget)
    : atom_count_(task.first_negation), is_atom_(words_for(atom_count_)), claim_(budget) {
  if (!claim_.cover(bytes_for(task))) return;
  weights_ = std::vector<Weight>(weight_count(task));
  for (Fact atom = 0; atom < atom_count_; ++atom) set_bit(is_atom_, atom);
  for (const Fact goal : task.goal) {
    if (goal >= atom_count_) continue;
    add(row(goal)[goal], -per_goal);
    base_ += per_goal;
  }
}

PairWeights::Reader::Reader(PairWeights& weights, Budget& budget)
    : weights_(weights), budget_(budget), state_(weights.is_atom_.size()), worths_(weights.atom_count_) {}

float PairWeights::Reader::stand_on(StateView state) {
  ++stand_;
  atoms_.clear();
  for (std::size_t word = 0; word < state_.size(); ++word)
    state_[word] = state[word] & weights_.is_atom_[word];
  for_each_bit(state_, [&](Fact atom) { atoms_.push_back(atom); });
  estimate_ = weights_.base_;
  for (std::size_t index = 0; index < atoms_.size(); ++index)
    estimate_ += sum_of(weights_.row(atoms_[index]), std::span(atoms_).first(index + 1));
  budget_.spend(charge::kWeightRow(atoms_.size()) + charge::kWeightRead(atoms_.size() * atoms_.size() / 2));
  return estimate_;
}

float PairWeights::Reader::worth_of(Fact atom) {
  Worth& worth = worths_[atom];
  if (worth.stand != stand_) {
    const Weight* row = weights_.row(atom);
    worth = {stand_, sum_of(row, atoms_) + (test_bit(state_, atom) ? 0 : read(row[atom]))};
    budget_.spend(charge::kWeightRow() + charge::kWeightRead(atoms_.size()));
  }
  return worth.value;
}

float PairWeights::Reader::near(StateView state) {
  changes_.clear();
  float estimate = estimate_;
  const auto changed = [&](std::size_t word) {
    return (state[word] & weights_.is_atom_[word]) ^ state_[word];
  };
  for_each_bit(state_.size(), changed, [&](Fact atom) {
    const Weight* row = weights_.row(atom);
    float worth = worth_of(atom);
    for (const Change& earlier : changes_) worth += earlier.sign * read(row[earlier.atom]);
    changes_.push_back({atom, test_bit(state, atom) ? 1.0F : -1.0F});
    estimate += changes_.back().sign * worth;
  });
  budget_.spend(charge::kWeightRow(changes_.size()) +
                charge::kWeightRead(changes_.size() * changes_.size() / 2) +
                charge::kWeightWord(state_.size()));
  return estimate;
}

void PairWeights::Reader::correct(float change) {
  if (atoms_.empty()) return;
  const auto count = static_cast<float>(atoms_.size());
  const float each = change / (count * kOwnShare + count * (count - 1) / 2);
  for (const Fact atom : atoms_) {
    Weight* row = weights_.row(atom);
    for (const Fact other : atoms_) add(row[other], each);
    add(row[atom], (kOwnShare - 1) * each);
  }
  budget_.spend(charge::kWeightRow(atoms_.size()) + charge::kWeightCorrected(atoms_.size() * atoms_.size()));
}

}  // namespace bdpo2
