// The layer is compiled as one unit, so that Eigen is read once.
#include "core/relations/relations.cpp"
#include "core/relations/components.cpp"
#include "core/relations/members.cpp"
#include "core/relations/partners.cpp"
#include "core/relations/ridge.cpp"
#include "core/relations/transforms.cpp"
