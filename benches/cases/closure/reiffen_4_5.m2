needsPackage "Dmodules";
D = QQ[x, y, dx, dy, WeylAlgebra => {x => dx, y => dy}];
I = ideal((x^4 + y^5 + x*y^4)*dx + 4*x^3 + y^4, (x^4 + y^5 + x*y^4)*dy + 5*y^4 + 4*x*y^3);
seconds = first elapsedTiming (W = WeylClosure I);
print("SECONDS " | toString seconds);
