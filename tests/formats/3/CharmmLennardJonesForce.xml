<?xml version="1.0" ?>
<Force alchemicalParameter="lambda_sterics" alpha="3.25" annihilateSterics="1" cutoff=".95" defaultLambda=".625" dispersionCorrection="1" ewaldTolerance=".0001" forceGroup="4" ljMethod="5" method="2" name="wells" nx="12" ny="14" nz="15" replacesStandardForces="1" softCore="0" switchingDistance=".3" type="CharmmLennardJonesForce" useOpenMMKernels="1" version="3">
	<AtomTypes>
		<AtomType eps=".5" sig=".2"/>
		<AtomType eps=".1" sig=".14285714285714285"/>
	</AtomTypes>
	<TypePairs>
		<TypePair eps=".3" sig=".11" t1="1" t2="0"/>
		<TypePair eps=".4" sig=".12" t1="0" t2="0"/>
	</TypePairs>
	<Particles>
		<Particle t="1"/>
		<Particle t="0"/>
		<Particle t="0"/>
		<Particle t="1"/>
		<Particle t="1"/>
	</Particles>
	<Exclusions>
		<Exclusion p1="0" p2="1"/>
		<Exclusion p1="3" p2="2"/>
	</Exclusions>
	<AlchemicalParticles>
		<Particle p="4"/>
		<Particle p="2"/>
	</AlchemicalParticles>
</Force>
