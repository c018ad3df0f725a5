import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("ar")
// In the genitive, which is the case of every sentence that uses it.
const counted = (p: Count) =>
  plural(p, { one: "ملف واحد", two: "ملفين", few: "# ملفات", many: "# ملفًا", other: "# ملف" })
// So that a Latin name such as "2026 plan.pdf" keeps its order in the sentence.
const isolated = (name: string) => `\u2068${name}\u2069`
const named = (p: Files) => (p.count === 1 ? isolated(p.name) : counted(p))
const families: Record<string, string> = {
  image: "صور",
  video: "مقاطع فيديو",
  audio: "ملفات صوتية",
  text: "ملفات نصية",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "ar"`. */
export const uploadLocaleAr: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `ملفات ${p.family}`,
  invalidType: (p) => `نوع ${isolated(p.name)} غير مقبول؛ المقبول: ${p.types}.`,
  invalidTypeReason: (p) => `النوع غير مقبول؛ المقبول: ${p.types}.`,
  tooLarge: (p) => `حجم ${isolated(p.name)} هو ${p.size}؛ والحد الأقصى ${p.limit}.`,
  tooLargeReason: (p) => `الحجم كبير جدًا؛ الحد الأقصى ${p.limit}.`,
  tooMany: (p) =>
    `لم تتم إضافة ${isolated(p.name)}؛ لا يُسمح بأكثر من ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `لم تتم الإضافة؛ لا يُسمح بأكثر من ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `سبقت إضافة ${isolated(p.name)}.`
      : `الملف ${isolated(p.name)} نسخة مكررة من ${isolated(p.original)}.`,
  duplicateReason: "سبقت إضافته.",
  notPrepared: "تعذّر تجهيز الملف للرفع.",
  packageRefused: "لا يمكن إضافته كما هو. اضغطه، ثم أضف ملف ZIP.",
  notAFile: "هذا رابط وليس ملفًا. احفظه على جهازك أولًا، ثم أضفه.",
  emptyFolder: "لا توجد ملفات في هذا المجلد.",
  totalTooLarge: (p) =>
    `لم تتم إضافة ${isolated(p.name)}؛ الحد الأقصى لجميع الملفات معًا ${p.limit}.`,
  totalTooLargeReason: (p) => `لم تتم الإضافة؛ الحد الأقصى لجميع الملفات معًا ${p.limit}.`,
  cropUnopened: "تعذّر فتح هذه الصورة لقصها. يمكنك رفعها دون قص.",
  imageDamaged: "الصورة تالفة أو بتنسيق يتعذّر فتحه.",
  imageTooLarge: "الصورة أكبر من أن تُعدَّل في هذا المتصفح.",
  canvasBlocked: "تمنع إعدادات الخصوصية في هذا المتصفح تعديل الصور هنا.",
  locationNotRemoved: "تعذّرت إزالة الموقع الجغرافي من الصورة، لذلك لم تتم إضافتها.",

  // Failed uploads
  refused: "رفض الخادم هذا الملف.",
  unauthorized: "تم تسجيل خروجك. سجّل الدخول، ثم أعد المحاولة.",
  forbidden: "ليست لديك صلاحية رفع هذا الملف.",
  sessionExpired: "انتهت جلستك. أعد تحميل الصفحة، ثم أعد المحاولة.",
  requestTooLarge: "رفض الخادم الرفع لكبر حجمه.",
  tooBusy: "الخادم مشغول جدًا. أعد المحاولة لاحقًا.",
  linkExpired: "انتهت صلاحية هذا الرابط. أعد تحميل الصفحة، ثم أعد المحاولة.",
  serverError: "حدثت مشكلة في الخادم. أعد المحاولة بعد قليل.",
  invalidResponse: "أرسل الخادم ردًا غير متوقع. أعد المحاولة أو أعد تحميل الصفحة.",
  storageFull: "مساحة التخزين ممتلئة. تواصل مع مالك الموقع.",
  storageError: "لم تقبل خدمة التخزين الملف. أعد المحاولة بعد قليل.",
  blocked: "لا تسمح خدمة التخزين بالرفع من هذا الموقع. تواصل مع مالك الموقع.",
  stalled: "توقف الرفع. تحقق من الشبكة، ثم أعد المحاولة.",
  unknownError: "حدث خطأ ما. أعد المحاولة.",
  unreadable: "تغيّر الملف أو تعذّرت قراءته. اختره مرة أخرى.",
  networkError: "فشل الاتصال. تحقق من الشبكة، ثم أعد المحاولة.",
  needsReload: "هذه الصفحة قديمة. أعد تحميلها، ثم أعد المحاولة.",
  notSetUp: "لم يُضبط الرفع بشكل صحيح في هذا الموقع. تواصل مع مالك الموقع.",
  fileNeeded: "اختر هذا الملف مرة أخرى للمتابعة.",
  fieldFile: "الملف",
  fieldName: "اسم الملف",
  fieldSize: "حجم الملف",
  fieldType: "نوع الملف",
  fieldHash: "بصمة الملف",

  // Spoken by screen readers
  saidAdded: (p) => `تمت إضافة ${named(p)}.`,
  saidStarted: (p) => `جارٍ رفع ${named(p)}.`,
  saidCompleted: (p) => `تم رفع ${named(p)}.`,
  saidFailed: (p) => `تعذّر رفع ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `تمت إزالة ${named(p)}.`,
  saidRenamed: (p) => `الاسم الجديد هو ${isolated(p.name)}.`,
  saidReplaced: (p) => `تم استبدال ${named(p)}.`,
  saidMoved: (p) =>
    `تم نقل ${p.name} إلى الموضع ${number(p.position, p)} من ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "اختر ملفات" : "اختر ملفًا"),
  chooseFolder: "اختر مجلدًا",
  orDrop: "أو اسحب وأفلت",
  dropHere: "أفلت للإضافة",
  dropRefused: "هذا النوع من الملفات غير مقبول",
  limitCount: (p) => `حتى ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} لكل ملف` : `حتى ${p.limit}`),
  limitTotal: (p) => `${p.limit} إجمالًا`,
  limitReached: "بلغت الحد الأقصى. أزل ملفًا لإضافة آخر.",

  // A row's phase
  preparing: "جارٍ التجهيز",
  waiting: "جاهز للرفع",
  queued: "في قائمة الانتظار",
  sending: "جارٍ الرفع",
  confirming: "جارٍ الإنهاء",
  checking: "جارٍ فحص الملف",
  retrying: "جارٍ إعادة المحاولة",
  offline: "في انتظار الاتصال",
  paused: "متوقف مؤقتًا",
  added: "تمت الإضافة",
  complete: "تم الرفع",

  // List and Errors
  list: "الملفات",
  progressOf: (p) => `جارٍ رفع ${p.name}`,
  remove: (p) => `إزالة ${p.name}`,
  retry: (p) => `إعادة رفع ${p.name}`,
  pause: (p) => `إيقاف ${p.name} مؤقتًا`,
  resume: (p) => `استئناف ${p.name}`,
  downloadFile: (p) => `تنزيل ${p.name}`,
  replace: (p) => `استبدال ${p.name}`,
  replacing: (p) => `يحل محل ${isolated(p.name)}`,
  rename: (p) => `إعادة تسمية ${p.name}`,
  newName: "الاسم الجديد",
  nameNeeded: "أدخل اسمًا.",
  reorder: (p) => `إعادة ترتيب ${p.name}`,
  reorderHint: "اسحب، أو استخدم مفاتيح الأسهم، أو اضغط هنا ثم على مقبض ملف آخر.",
  chooseAgain: (p) => `اختيار ${p.name} مرة أخرى`,
  errors: "مشكلات الرفع",
  andMore: (p) => `بالإضافة إلى ${counted(p)}`,
  dismiss: "إغلاق",

  // Summary
  summary: (p) => `تم رفع ${number(p.done, p)} من ${counted(p)}`,
  summaryAdded: (p) => `تمت إضافة ${number(p.done, p)} من ${number(p.count, p)}`,
  summaryFailed: (p) => `فشل رفع ${counted(p)}`,
  totalProgress: "التقدم الكلي",
  speed: (p) => `${p.size}/ث`,
  timeLeft: (p) => `المتبقي ${p.time}`,
  start: "رفع",
  pauseAll: "إيقاف مؤقت",
  resumeAll: "استئناف",
  clearAll: "مسح الكل",

  // Avatar and cropping
  choosePicture: "اختر صورة",
  changePicture: "تغيير الصورة",
  removePicture: "إزالة الصورة",
  cropTitle: "قص الصورة",
  cropHint: "حرّك الصورة بالسحب أو بمفاتيح الأسهم.",
  cropPosition: (p) => `${number(p.position, p)} من ${number(p.count, p)}`,
  cropSkip: "تخطٍّ",
  cropCancelAll: "إلغاء الباقي",
  cropFirstFrame: "يُحتفظ بالإطار الأول فقط.",
  zoom: "التكبير",
  cancel: "إلغاء",
  save: "حفظ",

  // Why a form can't be submitted
  required: "أضف ملفًا.",
  fieldNeeded: (p) => `أكمل بيانات ${isolated(p.name)}.`,
  stillUploading: "انتظر حتى يكتمل الرفع.",
  stillPaused: "استأنف الرفع المتوقف أو أزله.",
  stillFailed: "أعد رفع الملف الذي فشل أو أزله.",

  // Composer
  messageLabel: "الرسالة",
  messagePlaceholder: "اكتب رسالة…",
  attach: "إرفاق ملفات",
  send: "إرسال",
  sendWaiting: "ستُرسل عند اكتمال الرفع.",
  cancelSend: "إلغاء الإرسال",
  sendFailed: "لم تُرسل الرسالة. أعد المحاولة.",
  sendInterrupted: "انقطع الإرسال. تحقق مما إذا كانت الرسالة قد وصلت.",
  sendPending: "ستُرسل رسالة سابقة عند اكتمال رفع ملفاتها.",
  sendElsewhere: "كتبت هذه الرسالة في مكان آخر، ولا تُرسل إلا إلى هناك.",
  sendCancelled: "أُلغي الإرسال.",
  sendAgain: "إعادة الإرسال",
  discard: "تجاهل",
  stop: "إيقاف",

  // Tray
  tray: "عمليات الرفع",
  trayUploading: (p) => `جارٍ رفع ${counted(p)}`,
  trayComplete: (p) => `تم رفع ${counted(p)}`,
  trayFailed: (p) => `لم يتم رفع ${counted(p)}`,
  trayDetails: "التفاصيل",
  cancelAll: "إلغاء الكل",
  close: "إغلاق",

  // Table
  sortBy: "ترتيب حسب",
  columnName: "الاسم",
  columnSize: "الحجم",
  columnStatus: "الحالة",
  columnActions: "الإجراءات",
  retryFailed: (p) => `إعادة رفع ${counted(p)}`,

  // Gallery and cover
  galleryHint: "اسحب لإعادة الترتيب. الصورة الأولى هي الغلاف.",
  cover: "الغلاف",
  makeCover: (p) => `جعل ${p.name} الغلاف`,
  altText: "النص البديل",
  altTextOf: (p) => `النص البديل لـ ${p.name}`,
  addCover: "إضافة غلاف",
  changeCover: "تغيير الغلاف",
  removeCover: "إزالة الغلاف",

  // Viewer
  previousFile: "الملف السابق",
  nextFile: "الملف التالي",
  filePosition: (p) => `${number(p.position, p)} من ${number(p.count, p)}`,
  download: "تنزيل",
  openInTab: "فتح في علامة تبويب جديدة",
  textCut: "تُعرض بداية هذا الملف فقط.",
  noPreview: "لا يمكن عرض هذا الملف هنا.",

  // Checklist and camera
  requiredMark: "مطلوب",
  takePhoto: "التقاط صورة",
  recordAudio: "تسجيل صوت",
  recordVideo: "تسجيل فيديو",
  record: "تسجيل",
  switchCamera: "تبديل الكاميرا",
  tryAgain: "إعادة المحاولة",
  add: "إضافة",
  recordingFull: "توقف التسجيل عند الحد الأقصى للحجم.",
  deviceRefused: "رُفض الوصول. اسمح به في إعدادات المتصفح، أو اختر ملفًا.",
  deviceMissing: "تعذّر استخدام أي كاميرا أو ميكروفون. اختر ملفًا بدلًا من ذلك.",
  deviceInsecure: "هذه الصفحة غير آمنة، فلا يمكنها التسجيل. اختر ملفًا بدلًا من ذلك.",

  // Library
  library: "ملفاتك",
  search: "بحث",
  noFiles: "لم يُعثر على ملفات.",
  loading: "جارٍ التحميل…",
  loadFailed: "تعذّر تحميل الملفات.",
  addCount: (p) => `إضافة ${counted(p)}`,
}
