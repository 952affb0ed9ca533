"""Keeps the former paths of modules, and former names, working, for the programs and pickles that name them."""

import sys
from importlib import import_module

# For each former package, where its modules are now. A module that has another name there is former:present.
_MOVES = {
    "": {
        "model": "bondgraph cells weights wells:mixing _units:units",
        "energies": "parts",
        "building": "expressions",
        "commands": "cli samples timing",
        "wrapping": "_bulk:bulk_methods _libraries:libraries _manners:python_types",
    },
    "loading": {"files.charmm": "charmm_inputs:inputs charmm_conditions:conditions"},
    "comparing": {"energies": "mesh"},
    "conversion": {
        "recognition": "custom_pairs fitting probing",
        "editing": "editing:editors copying late_edits skeleton:connectivity",
    },
    "editing": {"editing": "skeleton:connectivity"},
    "analysis": {"analysis": "ledger:decomposition"},
    "commands": {"commands": "subjects:analysed"},
    "files.charmm": {
        "files.charmm.formats": "psf coordinates dcd cell_files parameter_lines xplor",
        "files.charmm.force_field": "parameters rules wildcards assignment settings",
        "files.charmm.charmm_runs": "charmm_echo:echo charmm_log:log charmm_gui run_script script selection streams",
        "files.charmm.namd_runs": "namd_configuration:configuration namd_features:features namd_log:log "
        "namd_script:script tcl extra_bonds",
    },
    "files.lammps": {
        "files.lammps.formats": "data dump log tables",
        "files.lammps.language": "script variables formulas keywords groups regions",
        "files.lammps.styles": "bonded_styles:bonded pair_styles:pair hybrid tip4p special_pairs fixes shake",
        "files.lammps.live": "live_state:state process",
    },
}
# For each present module, its classes and functions as former:present.
_RENAMES = {
    "analysis.decomposition": "Ledger:EnergyDecomposition",
    "commands.analysed": "Subject:AnalysedSystem subject_of:system_to_analyse",
    "comparing.replay": "Habits:ProgramBehaviour possible_habits:possible_behaviours",
    "editing.connectivity": "Skeleton:Connectivity",
}


def add_aliases() -> None:
    for path, names in _RENAMES.items():
        module = import_module(f"{__package__}.{path}")
        for former, _, present in (name.partition(":") for name in names.split()):
            setattr(module, former, getattr(module, present))
    for former_package, destinations in _MOVES.items():
        parent = import_module(f"{__package__}.{former_package}".rstrip("."))
        for package, names in destinations.items():
            for former, _, present in (name.partition(":") for name in names.split()):
                module = import_module(f"{__package__}.{package}.{present or former}")
                sys.modules[f"{parent.__name__}.{former}"] = module
                setattr(parent, former, module)
