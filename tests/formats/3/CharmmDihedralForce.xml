<?xml version="1.0" ?>
<Force coulombConstant="138.93875744" coulombCutoffDistance=".9" coulombMethod="2" forceGroup="3" ljCutoffDistance=".95" ljMethod="1" ljSwitchingDistance=".8" name="my &lt;force&gt; &amp; &apos;co&apos;" replacesStandardForces="1" type="CharmmDihedralForce" useOpenMMKernels="1" usesPeriodic="1" version="3">
	<ScaleParameters>
		<Parameter default="1" name="" part="0" power="1"/>
		<Parameter default=".75" name="lambda" part="1" power="1"/>
		<Parameter default="1" name="" part="2" power="1"/>
	</ScaleParameters>
	<EnergyParameterDerivatives>
		<Parameter name="lambda"/>
	</EnergyParameterDerivatives>
	<DihedralTypes>
		<DihedralType k="2.5" periodicity="3" phase=".4" weight=".5"/>
		<DihedralType k="-.3333333333333333" periodicity="0" phase="1" weight="1"/>
	</DihedralTypes>
	<Dihedrals>
		<Dihedral eps=".4" p1="0" p2="1" p3="2" p4="3" q=".1" sig=".3" t="0"/>
		<Dihedral eps=".2" p1="4" p2="3" p3="2" p4="1" q="-.2" sig=".31" t="1"/>
	</Dihedrals>
</Force>
