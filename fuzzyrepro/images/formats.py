"""Telling a file's format: those that are read, and those that earn a line of advice."""

import re

from fuzzyrepro.images.decoders import text

HEAD_BYTES = 1024

# Format -> how its files begin, and the decoder: a module and its function from file to pages.
# DICOM comes first, because its preamble may imitate another format.
READABLE = {
    "DICOM": (rb".{128}DICM", "dicom", "pages"),
    "PNG": (rb"\x89PNG\r\n\x1a\n", "png", "pages"),
    "TIFF": (rb"II[*+]\0|MM\0[*+]", "tiff", "pages"),
    "JPEG": (rb"\xff\xd8\xff", "jpeg", "pages"),
    "JPEG 2000": (rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", "jpeg2000", "pages"),
    "AVIF": (rb".{4}ftyp(?:.{4}){0,8}?avi[fs]", "heif", "avif_pages"),
    "HEIC": (rb".{4}ftyp(?:he[iv][cxms]|mif1|msf1)", "heif", "heic_pages"),
    "BMP": (rb"BM.{13}\0\0\0", "pillow", "bmp_pages"),
    "GIF": (rb"GIF8[79]a", "pillow", "gif_pages"),
    "WebP": (rb"RIFF.{4}WEBP", "pillow", "webp_pages"),
    "PNM": (rb"\s*P[1-7Ff][\s#]", "pnm", "pages"),
    ".64": (rb"(?:[^\n]*\n){0,3}\s*[0-9A-Va-v]{64}\s", "text", "pages"),
}
_READABLE_ENDINGS = (
    r"a?png|tiff?|btf|tf[28]|stk|lsm|svs|jpe?g|jpe|jfif|jp[2fx]|j2[kc]|avif|hei[cf]|hif|dcm|dicom"
    r"|bmp|dib|gif|webp|p[bgpnaf]m|64"
)

_FIJI = "export it as TIFF, for example with Fiji's Bio-Formats"
_EDITOR = "export it as PNG or TIFF"


def _load(library: str) -> str:
    return f"load it with {library} and pass the array, or export it as TIFF"


# Format -> the endings of its names, how its files begin (if they all begin alike), what to do.
OTHERS = {
    "PDF": ("pdf", rb"%PDF-", "turn its pages into pictures, as with `pdftoppm -r 300 -png`"),
    "DjVu": ("djvu?", rb"AT&TFORM", "turn its pages into pictures, as with `ddjvu -format=tiff`"),
    "vector graphics": ("svgz?|e?ps|ai|[ew]mf", rb"%!PS", _EDITOR),
    "NIfTI or Analyze": ("nii|img", rb".{344}n[+i]1\0|.{4}n[+i]2\0", _load("nibabel")),
    "NRRD": ("nrrd|nhdr", rb"NRRD000", _load("SimpleITK")),
    "MetaImage": ("mh[ad]", rb"ObjectType = Image", _load("SimpleITK")),
    "MRC": ("mrcs?|rec|ccp4", rb".{208}MAP ", _load("mrcfile")),
    "FITS": ("fits?|fts|fz", rb"SIMPLE  =", _load("astropy")),
    "Zeiss CZI": ("czi", rb"ZISRAWFILE", _FIJI),
    "Nikon ND2": ("nd2", rb"\xda\xce\xbe\x0a", _FIJI),
    "Leica LIF": ("lif|lof|xlef", rb"\x70\0\0\0.{4}\x2a", _FIJI),
    "Olympus": ("oi[bfr]|vsi|ets", rb"OLYMPUSRAWFORMAT", _FIJI),
    "Gatan DigitalMicrograph": ("dm[345]", None, _FIJI),
    "microscope": ("zvi|ims|ics|ids|dv|r3d|mrxs|pic|ser|emd|sld|spe|sif", None, _FIJI),
    "HDF5 or NetCDF": ("h5|hdf5?|he5|nc", rb"\x89HDF|CDF[\1\2]", _load("h5py or xarray")),
    "Zarr": ("zarr|n5", None, _load("zarr")),
    "NumPy": ("np[yz]", rb"\x93NUMPY", _load("numpy.load")),
    "MATLAB": ("mat", rb"MATLAB \d\.\d MAT", _load("scipy.io.loadmat")),
    "camera raw": ("cr[23w]|nef|nrw|arw|dng|orf|rw2|raf|pef|srw|raw", None, "develop it as TIFF"),
    "JPEG XL": ("jxl", rb"\xff\x0a|\0\0\0\x0cJXL ", _load("imagecodecs")),
    "OpenEXR": ("exr", rb"v/1\x01", _EDITOR),
    "Radiance, Analyze or ENVI": ("hdr|bil|bsq|bip", rb"#\?RADIANCE", _EDITOR),
    "Photoshop": ("ps[db]", rb"8BPS", _EDITOR),
    "GIMP": ("xcf", rb"gimp xcf", _EDITOR),
    "Targa": ("tga", None, _EDITOR),
    "JBIG2": ("jb2|jbig2?", rb"\x97JB2", _EDITOR),
    "bitmap": ("pcx|ico|icns|sgi|rgb|ras|x[bp]m|qoi|dds|jxr|wdp|dpx|pict?", rb"qoif", _EDITOR),
    "video": ("mp4|m4v|mov|avi|mkv|webm|mpe?g|wmv", None, "export its frames, as with ffmpeg"),
}


def format_of(head: bytes) -> str | None:
    """The format of a file that begins with these `HEAD_BYTES` bytes, if it can be read."""
    head = text.as_ascii(head)
    return next((kind for kind in READABLE if re.match(READABLE[kind][0], head, re.DOTALL)), None)


def only_imitates(kind: str, name: str) -> bool:
    """Whether a file begins like that format, but would give a preview or a part of its picture."""
    endings = {"TIFF": "cr2|nef|nrw|arw|dng|pef|srw|vsi", "JPEG": "mrxs", "JPEG 2000": "nd2"}
    return kind in endings and bool(re.search(rf"\.({endings[kind]})$", name.lower()))


def has_readable_ending(name: str) -> bool:
    return bool(re.search(rf"\.({_READABLE_ENDINGS})$", name.lower()))


def advice_on(head: bytes, name: str) -> str | None:
    """What to do with an image file of a known format that cannot be read."""
    by_content = [k for k, (_, magic, _) in OTHERS.items() if magic and re.match(magic, head, re.S)]
    by_name = [k for k in OTHERS if re.search(rf"\.({OTHERS[k][0]})(\.gz)?$", name.lower())]
    for kind in by_content + by_name:
        return f"{kind} files cannot be read; {OTHERS[kind][2]}"
    if re.search(rf"\.({_READABLE_ENDINGS})\.(gz|bz2|xz|zst|zip)$", name.lower()):
        return "a compressed file cannot be read; unpack it first"
    return None
