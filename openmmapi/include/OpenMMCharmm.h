#pragma once

#include "openmmcharmm/CharmmAngleForce.h"
#include "openmmcharmm/CharmmDihedralForce.h"
