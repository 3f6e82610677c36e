#pragma once

#include <string_view>
#include <vector>

#include "engine/kernel.h"

namespace pathwise {

// Those that this processor and its operating system can run, fastest first.
std::vector<const InstructionSet*> availableInstructionSets();

// Throws std::invalid_argument unless it is available.
const InstructionSet& instructionSetNamed(std::string_view name);

AesSupport aesSupport();

}  // namespace pathwise
