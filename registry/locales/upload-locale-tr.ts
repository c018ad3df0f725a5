import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("tr")
const counted = (p: Count) => plural(p, { other: "# dosya" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "görseller",
  video: "videolar",
  audio: "ses dosyaları",
  text: "metin dosyaları",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "tr"`. */
export const uploadLocaleTr: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family} dosyaları`,
  invalidType: (p) => `${p.name} kabul edilen bir türde değil. Kabul edilenler: ${p.types}.`,
  invalidTypeReason: (p) => `Kabul edilen bir tür değil. Kabul edilenler: ${p.types}.`,
  tooLarge: (p) => `${p.name} dosyasının boyutu ${p.size}; sınır ${p.limit}.`,
  tooLargeReason: (p) => `Çok büyük; sınır ${p.limit}.`,
  tooMany: (p) => `${p.name} eklenmedi; sınır ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Eklenmedi; sınır ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} zaten eklendi.`
      : `${p.name}, ${p.original} dosyasının kopyası.`,
  duplicateReason: "Zaten eklendi.",
  notPrepared: "Dosya yükleme için hazırlanamadı.",
  packageRefused: "Bu haliyle eklenemez. Sıkıştırıp ZIP dosyasını ekleyin.",
  notAFile: "Bu bir dosya değil, bağlantı. Önce cihazınıza kaydedin, sonra ekleyin.",
  emptyFolder: "Bu klasörde dosya yok.",
  totalTooLarge: (p) => `${p.name} eklenmedi; tüm dosyalar için toplam sınır ${p.limit}.`,
  totalTooLargeReason: (p) => `Eklenmedi; tüm dosyalar için toplam sınır ${p.limit}.`,
  cropUnopened: "Bu görsel kırpmak için açılamıyor. Kırpmadan yükleyebilirsiniz.",
  imageDamaged: "Görsel bozuk veya açılamayan bir biçimde.",
  imageTooLarge: "Görsel bu tarayıcıda düzenlenemeyecek kadar büyük.",
  canvasBlocked: "Bu tarayıcının gizlilik ayarları burada görsel düzenlemeyi engelliyor.",
  locationNotRemoved: "Konum bilgisi görselden kaldırılamadığı için görsel eklenmedi.",

  // Failed uploads
  refused: "Sunucu bu dosyayı reddetti.",
  unauthorized: "Oturumunuz kapalı. Oturum açıp yeniden deneyin.",
  forbidden: "Bu dosyayı yükleme izniniz yok.",
  sessionExpired: "Oturumunuzun süresi doldu. Sayfayı yenileyip yeniden deneyin.",
  requestTooLarge: "Sunucu yüklemeyi çok büyük olduğu için reddetti.",
  tooBusy: "Sunucu çok meşgul. Daha sonra yeniden deneyin.",
  linkExpired: "Bu bağlantının süresi dolmuş. Sayfayı yenileyip yeniden deneyin.",
  serverError: "Sunucuda bir sorun oluştu. Birazdan yeniden deneyin.",
  invalidResponse: "Sunucu beklenmeyen bir yanıt verdi. Yeniden deneyin veya sayfayı yenileyin.",
  storageFull: "Depolama alanı dolu. Site sahibiyle iletişime geçin.",
  storageError: "Depolama dosyayı kabul etmedi. Birazdan yeniden deneyin.",
  blocked: "Depolama bu siteden yüklemeye izin vermiyor. Site sahibine başvurun.",
  stalled: "Yükleme ilerlemiyor. Ağınızı kontrol edip yeniden deneyin.",
  unknownError: "Bir şeyler ters gitti. Yeniden deneyin.",
  unreadable: "Dosya değişmiş veya okunamıyor. Yeniden seçin.",
  networkError: "Bağlantı kurulamadı. Ağınızı kontrol edip yeniden deneyin.",
  needsReload: "Bu sayfa güncel değil. Sayfayı yenileyip yeniden deneyin.",
  notSetUp: "Bu sitede yükleme doğru ayarlanmamış. Site sahibine başvurun.",
  fileNeeded: "Devam etmek için bu dosyayı yeniden seçin.",
  fieldFile: "dosya",
  fieldName: "dosya adı",
  fieldSize: "dosya boyutu",
  fieldType: "dosya türü",
  fieldHash: "sağlama toplamı",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} eklendi.`,
  saidStarted: (p) => `${named(p)} yükleniyor.`,
  saidCompleted: (p) => `${named(p)} yüklendi.`,
  saidFailed: (p) => `${named(p)} yüklenemedi. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} kaldırıldı.`,
  saidRenamed: (p) => `Yeni ad: ${p.name}.`,
  saidReplaced: (p) => `${named(p)} değiştirildi.`,
  saidMoved: (p) =>
    `${p.name}, ${number(p.count, p)} dosya içinde ${number(p.position, p)}. sıraya taşındı.`,

  // Picking
  choose: (p) => (p.multiple ? "Dosyaları seçin" : "Bir dosya seçin"),
  chooseFolder: "Bir klasör seçin",
  orDrop: "veya sürükleyip bırakın",
  dropHere: "Eklemek için bırakın",
  dropRefused: "Bu dosya türü kabul edilmiyor",
  limitCount: (p) => `en fazla ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `her biri ${p.limit}` : `en fazla ${p.limit}`),
  limitTotal: (p) => `toplam ${p.limit}`,
  limitReached: "Sınıra ulaşıldı. Yenisini eklemek için bir dosyayı kaldırın.",

  // A row's phase
  preparing: "Hazırlanıyor",
  waiting: "Yüklemeye hazır",
  queued: "Sırada",
  sending: "Yükleniyor",
  confirming: "Tamamlanıyor",
  checking: "Dosya denetleniyor",
  retrying: "Yeniden deneniyor",
  offline: "Bağlantı bekleniyor",
  paused: "Duraklatıldı",
  added: "Eklendi",
  complete: "Yüklendi",

  // List and Errors
  list: "Dosyalar",
  progressOf: (p) => `${p.name} yükleniyor`,
  remove: (p) => `${p.name} dosyasını kaldır`,
  retry: (p) => `${p.name} dosyasını yeniden dene`,
  pause: (p) => `${p.name} dosyasını duraklat`,
  resume: (p) => `${p.name} dosyasını sürdür`,
  downloadFile: (p) => `${p.name} dosyasını indir`,
  replace: (p) => `${p.name} dosyasını değiştir`,
  replacing: (p) => `${p.name} dosyasının yerine geçer`,
  rename: (p) => `${p.name} dosyasını yeniden adlandır`,
  newName: "Yeni ad",
  nameNeeded: "Bir ad girin.",
  reorder: (p) => `${p.name} dosyasını taşı`,
  reorderHint:
    "Sürükleyin, ok tuşlarını kullanın veya önce buna, sonra başka bir dosyanın tutamacına basın.",
  chooseAgain: (p) => `${p.name} dosyasını yeniden seç`,
  errors: "Yükleme sorunları",
  andMore: (p) => `ve ${number(p.count, p)} tane daha`,
  dismiss: "Kapat",

  // Summary
  summary: (p) => `${number(p.done, p)} / ${counted(p)} yüklendi`,
  summaryAdded: (p) => `${number(p.done, p)} / ${number(p.count, p)} eklendi`,
  summaryFailed: (p) => `${number(p.count, p)} başarısız`,
  totalProgress: "Toplam ilerleme",
  speed: (p) => `${p.size}/sn`,
  timeLeft: (p) => `${p.time} kaldı`,
  start: "Yükle",
  pauseAll: "Duraklat",
  resumeAll: "Sürdür",
  clearAll: "Tümünü temizle",

  // Avatar and cropping
  choosePicture: "Bir görsel seçin",
  changePicture: "Görseli değiştir",
  removePicture: "Görseli kaldır",
  cropTitle: "Görseli kırp",
  cropHint: "Görseli sürükleyin veya ok tuşlarıyla taşıyın.",
  cropPosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  cropSkip: "Atla",
  cropCancelAll: "Kalanları iptal et",
  cropFirstFrame: "Yalnızca ilk kare korunur.",
  zoom: "Yakınlaştırma",
  cancel: "İptal",
  save: "Kaydet",

  // Why a form can't be submitted
  required: "Bir dosya ekleyin.",
  fieldNeeded: (p) => `${p.name} dosyasının bilgilerini doldurun.`,
  stillUploading: "Yüklemenin bitmesini bekleyin.",
  stillPaused: "Duraklatılan yüklemeyi sürdürün veya kaldırın.",
  stillFailed: "Başarısız dosyayı yeniden deneyin veya kaldırın.",

  // Composer
  messageLabel: "Mesaj",
  messagePlaceholder: "Bir mesaj yazın…",
  attach: "Dosya ekle",
  send: "Gönder",
  sendWaiting: "Yüklemeler bitince gönderilecek.",
  cancelSend: "Göndermeyi iptal et",
  sendFailed: "Mesaj gönderilmedi. Yeniden deneyin.",
  sendInterrupted: "Gönderim yarıda kesildi. Mesajın ulaşıp ulaşmadığını kontrol edin.",
  sendPending: "Önceki bir mesaj, yüklemeleri bitince gönderilecek.",
  sendElsewhere: "Başka bir yerde yazıldı ve yalnızca oraya gönderilebilir.",
  sendCancelled: "Gönderim iptal edildi.",
  sendAgain: "Yeniden gönder",
  discard: "Vazgeç",
  stop: "Durdur",

  // Tray
  tray: "Yüklemeler",
  trayUploading: (p) => `${counted(p)} yükleniyor`,
  trayComplete: (p) => `${counted(p)} yüklendi`,
  trayFailed: (p) => `${counted(p)} yüklenmedi`,
  trayDetails: "Ayrıntılar",
  cancelAll: "Tümünü iptal et",
  close: "Kapat",

  // Table
  sortBy: "Sırala",
  columnName: "Ad",
  columnSize: "Boyut",
  columnStatus: "Durum",
  columnActions: "İşlemler",
  retryFailed: (p) => `Başarısız ${counted(p)}yı yeniden dene`,

  // Gallery and cover
  galleryHint: "Sıralamak için sürükleyin. İlk fotoğraf kapaktır.",
  cover: "Kapak",
  makeCover: (p) => `${p.name} dosyasını kapak yap`,
  altText: "Alternatif metin",
  altTextOf: (p) => `${p.name} için alternatif metin`,
  addCover: "Kapak ekle",
  changeCover: "Kapağı değiştir",
  removeCover: "Kapağı kaldır",

  // Viewer
  previousFile: "Önceki dosya",
  nextFile: "Sonraki dosya",
  filePosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  download: "İndir",
  openInTab: "Yeni sekmede aç",
  textCut: "Bu dosyanın yalnızca başı gösteriliyor.",
  noPreview: "Bu dosya burada gösterilemiyor.",

  // Checklist and camera
  requiredMark: "Zorunlu",
  takePhoto: "Fotoğraf çek",
  recordAudio: "Ses kaydet",
  recordVideo: "Video kaydet",
  record: "Kayda başla",
  switchCamera: "Kamerayı değiştir",
  tryAgain: "Yeniden dene",
  add: "Ekle",
  recordingFull: "Kayıt, boyut sınırında durdu.",
  deviceRefused: "Erişim reddedildi. Tarayıcı ayarlarından izin verin veya bir dosya seçin.",
  deviceMissing: "Kamera veya mikrofon kullanılamadı. Bunun yerine bir dosya seçin.",
  deviceInsecure: "Bu sayfa güvenli olmadığı için kayıt yapamaz. Bunun yerine bir dosya seçin.",

  // Library
  library: "Dosyalarınız",
  search: "Ara",
  noFiles: "Dosya bulunamadı.",
  loading: "Yükleniyor…",
  loadFailed: "Dosyalar getirilemedi.",
  addCount: (p) => `${counted(p)} ekle`,
}
