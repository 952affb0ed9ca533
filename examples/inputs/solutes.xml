<!-- Methanol with CGenFF's values, which charmm36_2024.xml lacks, and a methane of one Lennard-Jones site. -->
<ForceField>
  <AtomTypes>
    <Type name="CG331" class="CG331" element="C" mass="12.011"/>
    <Type name="OG311" class="OG311" element="O" mass="15.9994"/>
    <Type name="HGP1" class="HGP1" element="H" mass="1.008"/>
    <Type name="HGA3" class="HGA3" element="H" mass="1.008"/>
    <Type name="CH4" class="CH4" element="C" mass="16.04"/>
  </AtomTypes>
  <Residues>
    <Residue name="MEOH">
      <Atom name="C" type="CG331" charge="-0.04"/>
      <Atom name="O" type="OG311" charge="-0.65"/>
      <Atom name="HO" type="HGP1" charge="0.42"/>
      <Atom name="H1" type="HGA3" charge="0.09"/>
      <Atom name="H2" type="HGA3" charge="0.09"/>
      <Atom name="H3" type="HGA3" charge="0.09"/>
      <Bond atomName1="C" atomName2="O"/>
      <Bond atomName1="O" atomName2="HO"/>
      <Bond atomName1="C" atomName2="H1"/>
      <Bond atomName1="C" atomName2="H2"/>
      <Bond atomName1="C" atomName2="H3"/>
    </Residue>
    <Residue name="CH4">
      <Atom name="C" type="CH4" charge="0"/>
    </Residue>
  </Residues>
  <HarmonicBondForce>
    <Bond class1="CG331" class2="OG311" length="0.142" k="358150.4"/>
    <Bond class1="OG311" class2="HGP1" length="0.096" k="456056"/>
    <Bond class1="CG331" class2="HGA3" length="0.1111" k="269449.6"/>
  </HarmonicBondForce>
  <HarmonicAngleForce>
    <Angle class1="OG311" class2="CG331" class3="HGA3" angle="1.900489022" k="384.0912"/>
    <Angle class1="HGA3" class2="CG331" class3="HGA3" angle="1.891936909" k="297.064"/>
    <Angle class1="CG331" class2="OG311" class3="HGP1" angle="1.850049007" k="481.16"/>
  </HarmonicAngleForce>
  <AmoebaUreyBradleyForce>
    <UreyBradley class1="HGA3" class2="CG331" class3="HGA3" d="0.1802" k="2259.36"/>
  </AmoebaUreyBradleyForce>
  <PeriodicTorsionForce>
    <Proper class1="HGA3" class2="CG331" class3="OG311" class4="HGP1" periodicity1="3" phase1="0" k1="0.75312"/>
  </PeriodicTorsionForce>
  <NonbondedForce coulomb14scale="1" lj14scale="1">
    <UseAttributeFromResidue name="charge"/>
    <Atom class="CG331" sigma="1" epsilon="0"/>
    <Atom class="OG311" sigma="1" epsilon="0"/>
    <Atom class="HGP1" sigma="1" epsilon="0"/>
    <Atom class="HGA3" sigma="1" epsilon="0"/>
    <Atom class="CH4" sigma="1" epsilon="0"/>
  </NonbondedForce>
  <LennardJonesForce lj14scale="1">
    <Atom class="CG331" sigma="0.365268474" epsilon="0.326352"/>
    <Atom class="OG311" sigma="0.314487248" epsilon="0.8037464"/>
    <Atom class="HGP1" sigma="0.040001352" epsilon="0.192464"/>
    <Atom class="HGA3" sigma="0.238760856" epsilon="0.100416"/>
    <Atom class="CH4" sigma="0.373" epsilon="1.23"/>
  </LennardJonesForce>
</ForceField>
