needsPackage "Dmodules";
D = QQ[x, y, z, dx, dy, dz, WeylAlgebra => {x => dx, y => dy, z => dz}];
I = ideal((x^3 - y^2*z^2)^2*dx + 3*x^2, (x^3 - y^2*z^2)^2*dy - 2*y*z^2, (x^3 - y^2*z^2)^2*dz - 2*y^2*z);
seconds = first elapsedTiming (W = WeylClosure I);
print("SECONDS " | toString seconds);
