<?xml version="1.0" ?>
<Force forceGroup="3" name="my &lt;force&gt; &amp; &apos;co&apos;" replacesStandardForces="1" type="CharmmAngleForce" useOpenMMKernels="1" usesPeriodic="1" version="3">
	<ScaleParameters>
		<Parameter default="1" name="" part="0" power="1"/>
		<Parameter default=".75" name="lambda" part="1" power="1"/>
	</ScaleParameters>
	<EnergyParameterDerivatives>
		<Parameter name="lambda"/>
	</EnergyParameterDerivatives>
	<AngleTypes>
		<AngleType k="210.5" kUB="4000.25" rUB=".24" theta0="1.9"/>
		<AngleType k=".3333333333333333" kUB="0" rUB="0" theta0="2.2"/>
	</AngleTypes>
	<Angles>
		<Angle p1="0" p2="1" p3="2" t="1"/>
		<Angle p1="3" p2="2" p3="1" t="0"/>
	</Angles>
</Force>
