/* Reads the fmt chunk, in its plain and its extensible form, and works out the header of the view. */
#include "wav.h"

enum { PLAIN_SIZE = 16, EXTRA = 18, EXTENSIBLE_SIZE = 40, MAX_SIZE = 22 + 4 * MAX_PREDICTORS };
enum { WAV_EXTENSIBLE = 0xFFFE };

/* From the register of format tags (RFC 2361, and Microsoft's later additions). */
static const struct {
    uint16_t tag;
    const char *name;
} codecs[] = {
    {WAV_PCM, "PCM"},
    {WAV_MS_ADPCM, "Microsoft ADPCM"},
    {WAV_FLOAT, "IEEE float"},
    {WAV_A_LAW, "A-law"},
    {WAV_MU_LAW, "mu-law"},
    {WAV_IMA_ADPCM, "IMA ADPCM"},
    {0x0008, "DTS"},
    {0x000A, "Windows Media Voice"},
    {0x0010, "OKI ADPCM"},
    {0x0014, "G.723 ADPCM"},
    {0x0017, "Dialogic ADPCM"},
    {0x0020, "Yamaha ADPCM"},
    {0x0022, "TrueSpeech"},
    {0x0030, "Dolby AC-2"},
    {0x0031, "GSM 6.10"},
    {0x0038, "NMS ADPCM"},
    {0x0040, "G.721 ADPCM"},
    {0x0042, "G.723.1"},
    {0x0045, "G.726 ADPCM"},
    {0x0050, "MPEG audio layer 1 or 2"},
    {0x0055, "MPEG audio layer 3"},
    {0x0064, "G.726 ADPCM"},
    {0x0065, "G.722 ADPCM"},
    {0x0092, "Dolby AC-3 for S/PDIF"},
    {0x00FF, "AAC"},
    {0x0160, "Windows Media Audio 1"},
    {0x0161, "Windows Media Audio 2"},
    {0x0162, "Windows Media Audio Pro"},
    {0x0163, "Windows Media Audio Lossless"},
    {0x0200, "Creative ADPCM"},
    {0x0270, "ATRAC3"},
    {0x028F, "G.722 ADPCM"},
    {0x1610, "AAC"},
    {0x2000, "Dolby AC-3"},
    {0x2001, "DTS"},
    {0x674F, "Vorbis"},
    {0xF1AC, "FLAC"},
};

const char *wav_codec_name(uint32_t codec) {
    for (uint32_t i = 0; i < sizeof codecs / sizeof *codecs; i++)
        if (codecs[i].tag == codec) return codecs[i].name;
    return "an unknown codec";
}

static _Noreturn void refuse_codec(const wav_file *wav) {
    byte_list cause = {0};
    list_add(&cause, text_span(wav_codec_name(wav->codec)));
    list_add(&cause, text_span(" in a WAV file (format tag 0x"));
    add_digits(&cause, wav->codec, 16, 4);
    list_add(&cause, (span){(const uint8_t *)")", 2});
    unsupported((const char *)cause.data, wav->format.start);
}

/* The subformat is a GUID whose first field is a format tag. Returns the valid bits. */
static uint32_t read_extension(wav_file *wav, span format) {
    if (format.size < EXTENSIBLE_SIZE)
        damaged("the fmt chunk is too short for its extension", wav->format.start);
    const uint8_t *guid = format.data + 24;
    /* Writers of RIFX do not agree on the byte order of a GUID's first fields. */
    bool is_ambisonic = same_bytes(guid + 8, "\x86\x44\xC8\xC1\xCA\0\0\0", 8);
    if (!is_ambisonic && !same_bytes(guid + 8, "\x80\0\0\xAA\0\x38\x9B\x71", 8))
        unsupported("an extensible WAV file with an unknown subformat", wav->format.start + 24);
    wav->codec = little16(guid) ? wav16(wav, guid) : wav32(wav, guid);
    wav->header.speakers = is_ambisonic ? 0 : wav32(wav, format.data + 20);
    wav->header.layout = is_ambisonic ? LAYOUT_AMBISONIC : LAYOUT_SPEAKERS;
    if (wav->codec == WAV_MS_ADPCM || wav->codec == WAV_IMA_ADPCM)
        unsupported("ADPCM in an extensible WAV file", wav->format.start + 24);
    return wav16(wav, format.data + EXTRA);
}

/* A header that puts 24 bits in four bytes without saying "valid bits" does not tell where they lie, and Cool
 * Edit means a float by it. The samples tell: one of their outer bytes carries nothing. */
static bool lies_in_low_bytes(const wav_file *wav) {
    uint8_t *piece = allocate(SOUND_PIECE);
    uint32_t seen = 0, seen_signed = 0;
    for (uint64_t at = 0; at < wav->data.size; at += SOUND_PIECE) {
        uint32_t size = wav->data.size - at < SOUND_PIECE ? (uint32_t)(wav->data.size - at) : SOUND_PIECE;
        read_input_at(wav->data.start + at, piece, size);
        for (uint32_t i = 0; i + 4 <= size; i += 4) {
            seen |= wav32(wav, piece + i);
            seen_signed |= wav32(wav, piece + i) + 0x800000;
        }
    }
    if (!(seen & 0xFF)) return false;
    if (seen >> 24 && seen_signed >> 24)
        unsupported("24-bit samples that use all of four bytes, as Cool Edit's floats do",
                    wav->format.start + 12);
    return true;
}

static void settle_integers(wav_file *wav, span format, uint32_t valid_bits) {
    sound_header *header = &wav->header;
    uint32_t bits = wav16(wav, format.data + 14), slot = wav->block_size / header->channels;
    if (!bits) damaged("the samples have no bits", wav->format.start + 14);
    if (bits > 64) unsupported("samples of more than 64 bits", wav->format.start + 14);
    if (slot == 4 && format.size == 20 && wav16(wav, format.data + 16) == 2 &&
        wav16(wav, format.data + EXTRA) == 1)
        unsupported("Cool Edit's floats that are marked as integers", wav->format.start + EXTRA);
    header->width = divide_up(bits, 8);
    header->depth = valid_bits && valid_bits < bits ? valid_bits : bits;
    if (valid_bits > bits) warn("the valid bits are more than a sample has", wav->format.start + EXTRA);
    if (bits == 24 && wav->block_size == 4 * header->channels) {
        header->width = 4;
        wav->is_in_low_bytes = lies_in_low_bytes(wav);
    } else if (slot > header->width && wav32(wav, format.data + 8) == header->rate * wav->block_size) {
        unsupported("samples that are stored in more bytes than their bits need", wav->format.start + 12);
    }
}

static void settle_floats(wav_file *wav, uint32_t bits) {
    if (bits != 32 && bits != 64) unsupported("floats of neither 32 nor 64 bits", wav->format.start + 14);
    wav->header.coding = CODING_FLOAT;
    wav->header.width = bits / 8;
    wav->header.depth = bits;
}

/* For the codecs in which each sample has `size` bytes of its own. */
static void settle_frames(wav_file *wav, uint32_t size) {
    uint32_t channels = wav->header.channels;
    if (channels * wav->header.width > SOUND_MAX_FRAME)
        damaged("a frame has more bytes than a block can", wav->format.start + 2);
    if (wav->block_size != size * channels)
        warn("the block size is not that of a frame, and is passed over", wav->format.start + 12);
    wav->block_size = size * channels;
    wav->block_frames = 1;
    wav->header.length = wav->data.size / wav->block_size;
}

static void read_predictors(wav_file *wav, span format) {
    wav->predictor_count = format.size < 22 ? 0 : smaller(wav16(wav, format.data + 20), MAX_PREDICTORS);
    if (!wav->predictor_count || format.size < 22 + 4 * wav->predictor_count)
        damaged("the fmt chunk lacks the coefficients of its ADPCM", wav->format.start + 20);
    for (uint32_t i = 0; i < 2 * wav->predictor_count; i++)
        wav->predictors[i / 2][i % 2] = (int16_t)wav16(wav, format.data + 22 + 2 * i);
}

static void settle_blocks(wav_file *wav, span format) {
    if (wav16(wav, format.data + 14) != 4)
        unsupported("ADPCM with other than 4 bits for a sample", wav->format.start + 14);
    if (wav->codec == WAV_MS_ADPCM) read_predictors(wav, format);
    uint32_t room = adpcm_frames(wav, wav->block_size);
    uint32_t declared = format.size < 20 ? 0 : wav16(wav, format.data + EXTRA);
    if (!room) damaged("an ADPCM block is too small for its header", wav->format.start + 12);
    if (declared > room)
        warn("a block cannot hold as many frames as are declared", wav->format.start + EXTRA);
    wav->block_frames = declared && declared < room ? declared : room;
    uint32_t in_last = adpcm_frames(wav, (uint32_t)(wav->data.size % wav->block_size));
    wav->header.length =
        wav->data.size / wav->block_size * wav->block_frames + smaller(in_last, wav->block_frames);
}

void wav_read_format(wav_file *wav) {
    static uint8_t bytes[MAX_SIZE];
    span format = {bytes, wav->format.size < MAX_SIZE ? (uint32_t)wav->format.size : MAX_SIZE};
    if (format.size < PLAIN_SIZE) damaged("the fmt chunk is too short", wav->format.start);
    read_input_at(wav->format.start, bytes, format.size);
    wav->codec = wav16(wav, bytes);
    wav->block_size = wav16(wav, bytes + 12);
    wav->header =
        (sound_header){wav16(wav, bytes + 2), wav32(wav, bytes + 4), CODING_INTEGER, .width = 2, .depth = 16};
    if (!wav->header.channels) damaged("there are no channels", wav->format.start + 2);
    if (!wav->header.rate) damaged("the sample rate is zero", wav->format.start + 4);
    uint32_t valid_bits = wav->codec == WAV_EXTENSIBLE ? read_extension(wav, format) : 0;
    switch (wav->codec) {
    case WAV_PCM:
        settle_integers(wav, format, valid_bits);
        settle_frames(wav, wav->header.width);
        break;
    case WAV_FLOAT:
        settle_floats(wav, wav16(wav, bytes + 14));
        settle_frames(wav, wav->header.width);
        break;
    case WAV_A_LAW:
    case WAV_MU_LAW: settle_frames(wav, 1); break;
    case WAV_MS_ADPCM:
    case WAV_IMA_ADPCM: settle_blocks(wav, format); break;
    default: refuse_codec(wav);
    }
}
