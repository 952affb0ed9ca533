#pragma once

#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/CharmmDihedralForce.h"
#include "openmmcharmm/CharmmLennardJonesForce.h"
