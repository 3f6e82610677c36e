// The kernels in 64-bit floats, for the instruction set that PATHWISE_ISA names.
#include "kernels/operations.h"

#define PATHWISE_QUOTE(name) #name
#define PATHWISE_NAME(name) PATHWISE_QUOTE(name)

namespace pathwise::PATHWISE_ISA {

extern const Singles kSingles;
extern constinit const InstructionSet kInstructionSet = {
    PATHWISE_NAME(PATHWISE_ISA), doubles::kOperations, doubles::kOperationCount, &kSingles};

}  // namespace pathwise::PATHWISE_ISA
