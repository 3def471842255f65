#pragma once

#include <cstdint>

#include "support/charge.h"

// The ticks that a unit of each kind of work costs, one a line. A change here changes seeded runs.
// perf/fit_charges.py fits them to CPU time: see docs/benchmarking.md.
namespace bdpo2::charge {

// Hash tables. A look-up costs more once the table has outgrown a cache.
inline constexpr Charge kSmallTableLookup{15};
inline constexpr Charge kMediumTableLookup{35};
inline constexpr Charge kLargeTableLookup{90};
inline constexpr Charge kSlotCleared{0.5};
inline constexpr Charge kSlotRehashed{8};

// States and open lists.
inline constexpr Charge kStateInsertion{30};
inline constexpr Charge kStateInsertionWord{4};
inline constexpr Charge kStateReset{2};
inline constexpr Charge kOpenListPush{15};
inline constexpr Charge kOpenListPopLevel{8};

// Generating and applying successors.
inline constexpr Charge kSuccessorSetUp{500};
inline constexpr Charge kSuccessorSetUpPrecondition{15};
inline constexpr Charge kSuccessorSortedPrecondition{10};
inline constexpr Charge kExpansion{20};
inline constexpr Charge kExpansionNode{7};
inline constexpr Charge kExpansionTest{1.5};
inline constexpr Charge kApply{6};
inline constexpr Charge kApplyAxiom{6};
inline constexpr Charge kApplyFact{2};
inline constexpr Charge kApplyEffect{8};

// Action elimination.
inline constexpr Charge kEliminationStep{25};
inline constexpr Charge kEliminationWord{0.25};
inline constexpr Charge kEliminationAxiom{12};
inline constexpr Charge kEliminationStepMoved{1};
inline constexpr Charge kSparseEliminationStep{70};
inline constexpr Charge kSparseEliminationFact{1};

// The delete relaxation and the FF heuristic.
inline constexpr Charge kRelaxationSetUp{1000};
inline constexpr Charge kRelaxationSetUpFact{10};
inline constexpr Charge kFfEvaluation{50};
inline constexpr Charge kFfOperatorReset{0.25};
inline constexpr Charge kFfFact{18};
inline constexpr Charge kFfFactUser{2};
inline constexpr Charge kFfOperatorFired{4};
inline constexpr Charge kFfRelaxedStep{15};
inline constexpr Charge kFfGoal{1};

// Numbers in the relaxation.
inline constexpr Charge kRelaxationSetUpComparison{60};
inline constexpr Charge kSubgoalingSetUp{1000};
inline constexpr Charge kSubgoalingSetUpAchiever{30};
inline constexpr Charge kSubgoalingStart{60};
inline constexpr Charge kSubgoalingValue{2};
inline constexpr Charge kSubgoalingAddend{3};
inline constexpr Charge kSubgoalingRepetitions{14};
inline constexpr Charge kSubgoalingPursuit{25};
inline constexpr Charge kSubgoalingHelpfulAction{5};
inline constexpr Charge kSubgoalingWatch{15};
inline constexpr Charge kSubgoalingRepairTried{20};
inline constexpr Charge kSerialShapeItem{2};

// FF on a batch of states.
inline constexpr Charge kTrieSetUp{1000};
inline constexpr Charge kTrieNeed{60};
inline constexpr Charge kTrieNode{12};
inline constexpr Charge kTrieAchiever{35};
inline constexpr Charge kColouringFact{2};
inline constexpr Charge kBatchLoad{200};
inline constexpr Charge kBatchLoadFact{2};
inline constexpr Charge kBatchLoadWord{1};
inline constexpr Charge kBatchLoadOwnFact{2};
inline constexpr Charge kBatchSweepNode{4};
inline constexpr Charge kBatchSweepFact{8};
inline constexpr Charge kBatchReorderFact{30};
inline constexpr Charge kBatchGoal{6};
inline constexpr Charge kBatchSupporter{25};
inline constexpr Charge kBatchRelaxedStep{2};
inline constexpr Charge kBatchShapeFact{3};

// Landmarks.
inline constexpr Charge kLandmarkSetUp{1000};
inline constexpr Charge kLandmarkSetUpAchiever{5};
inline constexpr Charge kLabelVisit{20};
inline constexpr Charge kLabelVisitUser{2};
inline constexpr Charge kLabelGathered{5};
inline constexpr Charge kLabelGatheredMember{2};
inline constexpr Charge kLabelUpdated{5};
inline constexpr Charge kLabelUpdatedMember{1};
inline constexpr Charge kLandmarkEvaluation{20};
inline constexpr Charge kLandmarkCounted{6};

// LM-cut.
inline constexpr Charge kLmCutSetUpAdd{5};
inline constexpr Charge kLmCutEvaluation{50};
inline constexpr Charge kLmCutOperatorReset{1};
inline constexpr Charge kLmCutFact{18};
inline constexpr Charge kLmCutFactUser{3};
inline constexpr Charge kLmCutZoneFact{10};
inline constexpr Charge kLmCutZoneAchiever{3};
inline constexpr Charge kLmCutProbe{3};
inline constexpr Charge kLmCutRound{30};
inline constexpr Charge kLmCutRoundGoal{1};
inline constexpr Charge kLmCutRoundOperator{20};
inline constexpr Charge kLmCutUpdatedFact{20};
inline constexpr Charge kLmCutUpdatedUser{4};

// Pattern databases.
inline constexpr Charge kVariableFact{40};
inline constexpr Charge kVariableEffect{6};
inline constexpr Charge kProjection{3000};
inline constexpr Charge kProjectionVariable{1};
inline constexpr Charge kProjectedFact{3};
inline constexpr Charge kProjectedValue{10};
inline constexpr Charge kProjectedOperator{30};
inline constexpr Charge kPatternEntry{1};
inline constexpr Charge kPatternState{35};
inline constexpr Charge kPatternStateValue{3};
inline constexpr Charge kPatternEdge{2};
inline constexpr Charge kLargePatternEdge{7};
inline constexpr Charge kPatternReading{25};
inline constexpr Charge kPatternReadingWord{2};
inline constexpr Charge kPatternLookup{8};

// Learnt estimates.
inline constexpr Charge kWeightCleared{1.5};
inline constexpr Charge kWeightRow{5};
inline constexpr Charge kWeightRead{0.7};
inline constexpr Charge kWeightCorrected{0.8};
inline constexpr Charge kWeightWord{1.5};
inline constexpr Charge kLessonStep{80};

// Beam search and novelty.
inline constexpr Charge kBeamVariedParent{120};
inline constexpr Charge kBeamVariedParentWord{3};
inline constexpr Charge kBeamParent{50};
inline constexpr Charge kBeamFreeState{60};
inline constexpr Charge kBeamFreeStateWord{6};
inline constexpr Charge kBeamOffer{10};
inline constexpr Charge kBeamOfferWord{3};
inline constexpr Charge kBeamCandidate{100};
inline constexpr Charge kBeamCandidateWord{4};
inline constexpr Charge kBeamKept{100};
inline constexpr Charge kBeamKeptSubgoal{1};
inline constexpr Charge kGuideStep{200};
inline constexpr Charge kGuideStepWord{20};
inline constexpr Charge kGuideFact{20};
inline constexpr Charge kGuideReading{30};
inline constexpr Charge kGuideWord{1};
inline constexpr Charge kGuideDebt{8};
inline constexpr Charge kNoveltyTest{15};
inline constexpr Charge kNoveltyTestWord{0.5};
inline constexpr Charge kNoveltyRecord{20};
inline constexpr Charge kNoveltyRecordWord{1};

// Width search.
inline constexpr Charge kWidthState{200};
inline constexpr Charge kWidthStateWord{12};
inline constexpr Charge kWidthSubgoal{2};
inline constexpr Charge kForcedStep{100};

// The neighbourhood graph of PNGS.
inline constexpr Charge kGraphSetUp{500};
inline constexpr Charge kGraphSetUpFact{2};
inline constexpr Charge kGraphSetUpAction{2};
inline constexpr Charge kGraphReversedAction{60};
inline constexpr Charge kGraphOrigin{30};
inline constexpr Charge kGraphOriginFact{0.25};
inline constexpr Charge kGraphExpansion{40};
inline constexpr Charge kGraphExpansionWord{6};
inline constexpr Charge kGraphHashedFact{0.5};
inline constexpr Charge kGraphVisit{20};
inline constexpr Charge kGraphVisitEdge{7};
inline constexpr Charge kGraphPredecessor{40};
inline constexpr Charge kGraphPredecessorFact{0.125};
inline constexpr Charge kGraphPathNode{30};

// Deordering. A fact of a step takes a few unpredictable branches; a word of a bit row takes none.
inline constexpr Charge kDeorderFact{10};
inline constexpr Charge kDeorderWord{1};

// Recognising deliveries.
inline constexpr Charge kRecognisedAction{50};
inline constexpr Charge kErrandHold{80};
inline constexpr Charge kErrandDock{100};
inline constexpr Charge kRoadMapDistance{20};
inline constexpr Charge kRoadMapRoad{3};
inline constexpr Charge kTransferPlaceScanned{2};
inline constexpr Charge kTransferPlaceRelaxed{5};

// Rerouting deliveries.
inline constexpr Charge kRerouteRound{300};
inline constexpr Charge kRerouteRoundVisit{15};
inline constexpr Charge kInterleavedVisit{60};
inline constexpr Charge kInsertion{200};
inline constexpr Charge kInsertionDock{4};
inline constexpr Charge kInsertionGap{20};
inline constexpr Charge kInsertionGapOption{8};
inline constexpr Charge kInsertionCarry{3};
inline constexpr Charge kInsertionTransfer{20};
inline constexpr Charge kInsertionTransferOption{1};
inline constexpr Charge kInsertionStop{10};

// Tours.
inline constexpr Charge kTourTrial{25};
inline constexpr Charge kTourLink{100};
inline constexpr Charge kTourStopReversed{1};
inline constexpr Charge kTourStopCopied{3};
inline constexpr Charge kTourStep{100};

// Resequencing.
inline constexpr Charge kSetupFact{4};
inline constexpr Charge kSetupVisit{25};
inline constexpr Charge kSetupVisitChange{8};
inline constexpr Charge kJobListedStep{600};
inline constexpr Charge kJobCompared{25};
inline constexpr Charge kJobExchange{100};
inline constexpr Charge kJobExchangeVariable{25};
inline constexpr Charge kJobRelinked{100};
inline constexpr Charge kJobApplied{25};
inline constexpr Charge kJobAppliedFact{1};
inline constexpr Charge kJobFlipUndone{3};
inline constexpr Charge kJobPriced{25};
inline constexpr Charge kJobMoved{8};

// Indexing a snapshot, and cutting windows from it.
inline constexpr Charge kStepGraph{1000};
inline constexpr Charge kStepGraphFact{4};
inline constexpr Charge kStepGraphTouch{50};
inline constexpr Charge kStepGraphAxiom{16};
inline constexpr Charge kClosure{60};
inline constexpr Charge kClosureStep{6};
inline constexpr Charge kClosureOrdering{2};
inline constexpr Charge kWindowGrowth{100};
inline constexpr Charge kRegressedStep{45};
inline constexpr Charge kRegressedBound{400};
inline constexpr Charge kSubproblemNumber{80};
inline constexpr Charge kWindowPosed{3000};
inline constexpr Charge kWindowPosedStep{70};
inline constexpr Charge kBlockWindowStep{20};

// Compiling a window.
inline constexpr Charge kSelection{300};
inline constexpr Charge kSelectionFact{3};
inline constexpr Charge kSelectionFactReached{15};
inline constexpr Charge kSelectionActionTried{10};
inline constexpr Charge kSelectionRuleTried{12};
inline constexpr Charge kSelectionActionFired{25};
inline constexpr Charge kSelectionAchiever{6};
inline constexpr Charge kSelectionActionKept{20};
inline constexpr Charge kSelectionEffectKept{10};
inline constexpr Charge kSubproblem{1500};
inline constexpr Charge kSubproblemAction{70};
inline constexpr Charge kSubproblemEffect{40};

// Merge and the engine.
inline constexpr Charge kEditStep{30};
inline constexpr Charge kReplayedStep{25};
inline constexpr Charge kSnapshotStep{8};
inline constexpr Charge kRepairStep{400};
inline constexpr Charge kAttempt{2000};

// First plans.
inline constexpr Charge kPairActionVisit{12};
inline constexpr Charge kPairRowWord{0.5};
inline constexpr Charge kPairFound{4};
inline constexpr Charge kGoalOrderItem{3};
inline constexpr Charge kOrderedEdge{15};
inline constexpr Charge kEncodedLiteral{25};
// CaDiCaL does not tell how much it has propagated, so that is estimated from what it does tell.
inline constexpr Charge kSolverVariable{60};
inline constexpr Charge kSolverLiteral{40};
inline constexpr Charge kSolverPoll{300};
inline constexpr Charge kSolverConflict{20000};
inline constexpr Charge kSolverConflictVariable{2.5};
inline constexpr Charge kForbiddenAction{40};
inline constexpr Charge kAgendaStage{2000};
inline constexpr Charge kAgendaGoal{10};
inline constexpr Charge kCounted{2};
inline constexpr Charge kTwinMention{3};
inline constexpr Charge kTwinSorted{30};

// Repair.
inline constexpr Charge kOldStepCounted{3};
inline constexpr Charge kShortfallSetUp{10};
inline constexpr Charge kShortfallItem{1.5};
inline constexpr Charge kPatchChild{70};
inline constexpr Charge kPatchStepPassed{12};
inline constexpr Charge kPatchWord{1};
inline constexpr Charge kDebtRegressedStep{70};
inline constexpr Charge kOwingStep{25};
inline constexpr Charge kOwingItem{2};
inline constexpr Charge kOwingComparison{15};
inline constexpr Charge kAlignedStep{150};
inline constexpr Charge kDeferredStepTried{10};

// Rework.
inline constexpr Charge kWayValueFirstUse{2};
inline constexpr Charge kWayVisit{50};
inline constexpr Charge kWayChange{4};
inline constexpr Charge kWorldStep{30};
inline constexpr Charge kWorldEffect{3};
inline constexpr Charge kWorldUpdate{14};
inline constexpr Charge kWorldDerivation{18};
inline constexpr Charge kWorldWord{0.3};
inline constexpr Charge kMendGuess{14};
inline constexpr Charge kMendFact{40};
inline constexpr Charge kMendVisit{50};
inline constexpr Charge kMendEdge{15};
inline constexpr Charge kReworkMove{250};
inline constexpr Charge kReworkWish{20};
inline constexpr Charge kReworkTwin{6};
inline constexpr Charge kReworkGrouped{80};
inline constexpr Charge kReworkListedStep{40};
inline constexpr Charge kReworkScannedJob{3};
inline constexpr Charge kReworkGap{30};
inline constexpr Charge kJudgedStep{25};

}  // namespace bdpo2::charge

// The grounder counts tuples read, not ticks. Its count decides how much of a task is grounded, so it is not
// fitted to a machine. These are the steps that count as several reads.
namespace bdpo2::tuple_reads {

inline constexpr std::uint64_t kAtomLookup = 2;
inline constexpr std::uint64_t kInsertion = 4;  // It tends to miss the cache.
inline constexpr std::uint64_t kJoinPattern = 2;
inline constexpr std::uint64_t kJoinStep = 2;
inline constexpr std::uint64_t kAction = 50;
inline constexpr std::uint64_t kActionAtom = 25;
inline constexpr std::uint64_t kMutexGuess = 100;  // Making and remembering it, beside checking it.
inline constexpr std::uint64_t kMutexGuessAtom = 4;

}  // namespace bdpo2::tuple_reads
