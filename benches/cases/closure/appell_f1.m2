needsPackage "Dmodules";
D = QQ[x, y, dx, dy, WeylAlgebra => {x => dx, y => dy}];
I = ideal((x*dx + y*dy + 5)*dx - (x*dx + y*dy + 2)*(x*dx - 3), (x*dx + y*dy + 5)*dy - (x*dx + y*dy + 2)*(y*dy - 2), (x - y)*dx*dy + 2*dx - 3*dy);
seconds = first elapsedTiming (W = WeylClosure I);
print("SECONDS " | toString seconds);
