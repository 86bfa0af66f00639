/* Elementary functions whose results are the same on every computer, and on the UVC; those of C libraries
 * differ in the last bit. Arguments are finite. A result that does not exist or is too large is not finite.
 */
#ifndef VT_ALVIS_MACHINE_ELEMENTARY_H
#define VT_ALVIS_MACHINE_ELEMENTARY_H

double vt_alvis_exp(double x);
double vt_alvis_log(double x);
double vt_alvis_sin(double x);
double vt_alvis_cos(double x);
double vt_alvis_pow(double x, double y);

#endif
