/* The codes for runs of white and black: tables 2 and 3 of ITU-T T.4. */
#include "tiff.h"

/* A code is written in octal after a 1 bit that marks its start: 0465 is 1 00110101. The first 64 are for
 * runs of 0 to 63 pixels, the others for 64, 128 and so on. */
enum { OWN_CODES = 64 + 27, SHARED_CODES = 13 };

static const uint16_t white[OWN_CODES] = {
    0465,  0107,  027,   030,   033,   034,   036,   037,   063,   064,   047,   050,   0110,
    0103,  0164,  0165,  0152,  0153,  0247,  0214,  0210,  0227,  0203,  0204,  0250,  0253,
    0223,  0244,  0230,  0402,  0403,  0432,  0433,  0422,  0423,  0424,  0425,  0426,  0427,
    0450,  0451,  0452,  0453,  0454,  0455,  0404,  0405,  0412,  0413,  0522,  0523,  0524,
    0525,  0444,  0445,  0530,  0531,  0532,  0533,  0512,  0513,  0462,  0463,  0464,  073,
    062,   0127,  0267,  0466,  0467,  0544,  0545,  0550,  0547,  01314, 01315, 01322, 01323,
    01324, 01325, 01326, 01327, 01330, 01331, 01332, 01333, 01230, 01231, 01232, 0130,  01233,
};

static const uint16_t black[OWN_CODES] = {
    02067,  012,    07,     06,     013,    023,    022,    043,    0105,   0104,   0204,   0205,   0207,
    0404,   0407,   01030,  02027,  02030,  02010,  04147,  04150,  04154,  04067,  04050,  04027,  04030,
    010312, 010313, 010314, 010315, 010150, 010151, 010152, 010153, 010322, 010323, 010324, 010325, 010326,
    010327, 010154, 010155, 010332, 010333, 010124, 010125, 010126, 010127, 010144, 010145, 010122, 010123,
    010044, 010067, 010070, 010047, 010050, 010130, 010131, 010053, 010054, 010132, 010146, 010147, 02017,
    010310, 010311, 010133, 010063, 010064, 010065, 020154, 020155, 020112, 020113, 020114, 020115, 020162,
    020163, 020164, 020165, 020166, 020167, 020122, 020123, 020124, 020125, 020132, 020133, 020144, 020145,
};

static const uint16_t shared[SHARED_CODES] = {
    04010, 04014, 04015, 010022, 010023, 010024, 010025, 010026, 010027, 010034, 010035, 010036, 010037,
};

const uint16_t *tiff_fax_runs(void) {
    static uint16_t runs[2 << FAX_LONGEST_CODE];
    static bool made;
    for (uint32_t colour = 0; colour < 2 && !made; colour++) {
        for (uint32_t i = 0; i < OWN_CODES + SHARED_CODES; i++) {
            uint32_t code = i >= OWN_CODES ? shared[i - OWN_CODES] : colour ? black[i] : white[i];
            uint32_t run = i < 64 ? i : (i - 63) * 64, free_bits = 0;
            while (code << free_bits < 1 << FAX_LONGEST_CODE) free_bits++;
            uint32_t first = (code << free_bits) - (colour ? 0 : 1 << FAX_LONGEST_CODE);
            for (uint32_t at = first; at < first + (1u << free_bits); at++)
                runs[at] = (uint16_t)(run * 16 + FAX_LONGEST_CODE - free_bits);
        }
    }
    made = true;
    return runs;
}
