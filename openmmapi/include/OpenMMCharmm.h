#pragma once

#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/CharmmCoulombForce.h"
#include "openmmcharmm/CharmmDihedralForce.h"
#include "openmmcharmm/CharmmLennardJonesForce.h"
