// Choosing where each cell's field lies in a key. A layout lives in the arena passed in.
#ifndef SPC_BACKEND_PASSES_PACKING_H
#define SPC_BACKEND_PASSES_PACKING_H

#include "backend/hyper/layout.h"
#include "backend/passes/plan.h"

// For final states, which hold only the kept cells.
Layout layout_for_frame(Arena *arena, const Frame *frame);
// Cells whose lives do not overlap share a field.
Layout layout_for_plan(Arena *arena, const Plan *plan);

#endif
