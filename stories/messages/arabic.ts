import type { Messages } from "@/components/upload"

// Model-translated: have a native speaker read it before you ship it.
const plurals = new Intl.PluralRules("ar")
const number = (count: number) => count.toLocaleString("ar")

/** In the genitive, which is the case of every sentence that uses it. */
function counted(count: number) {
  const forms = {
    zero: `${number(count)} ملف`,
    one: "ملف واحد",
    two: "ملفين",
    few: `${number(count)} ملفات`,
    many: `${number(count)} ملفًا`,
    other: `${number(count)} ملف`,
  }
  return forms[plurals.select(count)]
}

// Isolated, so that a Latin name such as "2026 plan.pdf" keeps its order in the sentence.
const isolated = (name: string) => `\u2068${name}\u2069`
const named = (p: { count: number; name: string }) =>
  p.count === 1 ? isolated(p.name) : counted(p.count)
const families: Record<string, string> = {
  image: "صور",
  video: "مقاطع فيديو",
  audio: "ملفات صوتية",
  text: "ملفات نصية",
}

export const arabic: Messages = {
  choose: (p) => (p.multiple ? "اختر ملفات" : "اختر ملفًا"),
  chooseFolder: "اختر مجلدًا",
  orDrop: "أو اسحب وأفلت",
  dropHere: "أفلت للإضافة",
  dropRefused: "هذا النوع من الملفات غير مقبول",
  typeFamily: (p) => families[p.family] ?? `ملفات ${p.family}`,
  limitCount: (p) => `حتى ${counted(p.count)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} لكل ملف` : `حتى ${p.limit}`),
  limitReached: "بلغت الحد الأقصى. أزل ملفًا لإضافة آخر.",

  invalidType: (p) => `نوع ${isolated(p.name)} غير مقبول؛ المقبول: ${p.types}.`,
  invalidTypeReason: (p) => `النوع غير مقبول؛ المقبول: ${p.types}.`,
  tooLarge: (p) => `حجم ${isolated(p.name)} هو ${p.size}؛ والحد الأقصى ${p.limit}.`,
  tooLargeReason: (p) => `الحجم كبير جدًا؛ الحد الأقصى ${p.limit}.`,
  tooMany: (p) => `لم تتم إضافة ${isolated(p.name)}؛ لا يُسمح بأكثر من ${counted(p.limit)}.`,
  tooManyReason: (p) => `لم تتم الإضافة؛ لا يُسمح بأكثر من ${counted(p.limit)}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `سبقت إضافة ${isolated(p.name)}.`
      : `الملف ${isolated(p.name)} نسخة مكررة من ${isolated(p.original)}.`,
  duplicateReason: "سبقت إضافته.",
  notPrepared: "تعذّر تجهيز الملف للرفع.",
  notAFile: "هذا رابط وليس ملفًا. احفظه على جهازك أولًا، ثم أضفه.",

  unreadable: "تغيّر الملف أو تعذّرت قراءته. اختره مرة أخرى.",
  refused: "رفض الخادم هذا الملف.",
  unauthorized: "تم تسجيل خروجك. سجّل الدخول، ثم أعد المحاولة.",
  forbidden: "ليست لديك صلاحية رفع هذا الملف.",
  sessionExpired: "انتهت جلستك. أعد تحميل الصفحة، ثم أعد المحاولة.",
  requestTooLarge: "رفض الخادم الرفع لكبر حجمه.",
  serverError: "حدثت مشكلة في الخادم. أعد المحاولة بعد قليل.",
  invalidResponse: "أرسل الخادم ردًا غير متوقع. أعد المحاولة أو أعد تحميل الصفحة.",
  storageError: "لم تقبل خدمة التخزين الملف. أعد المحاولة بعد قليل.",
  networkError: "فشل الاتصال. تحقق من الشبكة، ثم أعد المحاولة.",
  blocked: "لا تسمح خدمة التخزين بالرفع من هذا الموقع. تواصل مع مالك الموقع.",
  stalled: "توقف الرفع. تحقق من الشبكة، ثم أعد المحاولة.",
  unknownError: "حدث خطأ ما. أعد المحاولة.",
  fieldFile: "الملف",
  fieldName: "اسم الملف",
  fieldSize: "حجم الملف",
  fieldType: "نوع الملف",
  fieldHash: "بصمة الملف",

  preparing: "جارٍ التجهيز",
  waiting: "جاهز للرفع",
  queued: "في قائمة الانتظار",
  sending: "جارٍ الرفع",
  confirming: "جارٍ الإنهاء",
  retrying: "جارٍ إعادة المحاولة",
  offline: "في انتظار الاتصال",
  paused: "متوقف مؤقتًا",
  complete: "تم الرفع",

  list: "الملفات",
  progressOf: (p) => `جارٍ رفع ${p.name}`,
  remove: (p) => `إزالة ${p.name}`,
  retry: (p) => `إعادة رفع ${p.name}`,
  pause: (p) => `إيقاف ${p.name} مؤقتًا`,
  resume: (p) => `استئناف ${p.name}`,
  reorder: (p) => `إعادة ترتيب ${p.name}`,
  reorderHint: "اسحب، أو استخدم مفاتيح الأسهم، أو اضغط هنا ثم على مقبض ملف آخر.",
  errors: "مشكلات الرفع",
  andMore: (p) => `بالإضافة إلى ${counted(p.count)}`,
  dismiss: "إغلاق",

  summary: (p) => `تم رفع ${number(p.done)} من ${counted(p.count)}`,
  totalProgress: "التقدم الكلي",
  speed: (p) => `${p.size}/ث`,
  timeLeft: (p) => `المتبقي ${p.time}`,
  start: "رفع",
  pauseAll: "إيقاف مؤقت",
  resumeAll: "استئناف",
  clearAll: "مسح الكل",

  choosePicture: "اختر صورة",
  changePicture: "تغيير الصورة",
  removePicture: "إزالة الصورة",
  cropTitle: "قص الصورة",
  cropHint: "حرّك الصورة بالسحب أو بمفاتيح الأسهم.",
  zoom: "التكبير",
  cancel: "إلغاء",
  save: "حفظ",

  required: "أضف ملفًا.",
  stillUploading: "انتظر حتى يكتمل الرفع.",
  stillPaused: "استأنف الرفع المتوقف أو أزله.",
  stillFailed: "أعد رفع الملف الذي فشل أو أزله.",

  saidAdded: (p) => `تمت إضافة ${named(p)}.`,
  saidStarted: (p) => `جارٍ رفع ${named(p)}.`,
  saidCompleted: (p) => `تم رفع ${named(p)}.`,
  saidFailed: (p) => `تعذّر رفع ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `تمت إزالة ${named(p)}.`,
  saidMoved: (p) => `تم نقل ${p.name} إلى الموضع ${number(p.position)} من ${number(p.count)}.`,
}
