<?xml version="1.0" ?>
<Force alchemicalParameter="lambda_electrostatics" coulombConstant="138.93875744" coulombMethod="5" cutoff=".95" defaultLambda=".625" distanceDielectric="1" forceGroup="4" method="2" name="charges" replacesStandardForces="1" switchingDistance=".3" type="CharmmCoulombForce" useOpenMMKernels="1" version="3">
	<Particles>
		<Particle q=".3"/>
		<Particle q="-.3333333333333333"/>
		<Particle q=".1"/>
		<Particle q="0"/>
		<Particle q="-.7"/>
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
