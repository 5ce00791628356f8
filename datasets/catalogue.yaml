# The bundled datasets. Each file has a header and the response last; rows count from 1.
# `outliers` lists the rows known to be outliers, as numbers or [first, last] ranges.
aircraft: {credit: "Office of Naval Research, in Rousseeuw and Leroy (1987)"}
alcohol: {credit: "Romanelli et al. (2001)"}
Animals2: {credit: "Weisberg (1985); Rousseeuw and Leroy (1987)"}
coleman: {credit: "Coleman et al. (1966)"}
delivery: {credit: "Montgomery and Peck (1982)"}
hbk: {credit: "Hawkins, Bradu and Kass (1984)", outliers: [[1, 10]]}
heart: {credit: "Weisberg (1980)"}
kootenay: {credit: "Ezekiel and Fox (1959)", outliers: [4]}
NOxEmissions: {credit: "René Locher, ZHAW"}
pension: {credit: "de Wit (1982)"}
phosphor: {credit: "Prescott (1975)"}
salinity: {credit: "Ruppert and Carroll (1980)", outliers: [5, 16]}
SiegelsEx: {credit: "Emerson and Hoaglin (1983)", outliers: [[7, 9]]}
stackloss: {credit: "Brownlee (1960)"}
starsCYG: {credit: "C. Doom, in Rousseeuw and Leroy (1987)", outliers: [11, 20, 30, 34]}
steamUse: {credit: "Draper and Smith (1966)"}
telef: {credit: "Belgian Statistical Survey, in Rousseeuw and Leroy (1987)"}
wood: {credit: "Draper and Smith (1966), modified in Rousseeuw and Leroy (1987)", outliers: [4, 6, 8, 19]}

# Collected in Olive (2017); labelled by Brooks and Chinneck (2023).
olive_buxton: {credit: "Buxton (1920)", outliers: [[83, 87]]}
olive_glado: {credit: "Gladstone (1905)", outliers: [[261, 267]]}
olive_hbk: {credit: "Hawkins, Bradu and Kass (1984)", file: hbk, outliers: [[1, 14]]}
olive_major: {credit: "Tremearne (1911)", outliers: [[111, 112]]}
olive_nasty: {credit: "D. Hawkins", outliers: [[25, 32]]}
olive_wood: {credit: "Draper and Smith (1966), modified in Rousseeuw and Leroy (1987)", file: wood, outliers: [4, 6, 8, 19]}
