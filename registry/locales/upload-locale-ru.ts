import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("ru")
const counted = (p: Count) => plural(p, { one: "# файл", few: "# файла", other: "# файлов" })
// In the genitive.
const ofCounted = (p: Count) => plural(p, { one: "# файла", other: "# файлов" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "изображения",
  video: "видео",
  audio: "аудиофайлы",
  text: "текстовые файлы",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "ru"`. */
export const uploadLocaleRu: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `файлы ${p.family}`,
  invalidType: (p) => `Тип файла ${p.name} не поддерживается; выберите ${p.types}.`,
  invalidTypeReason: (p) => `Тип не поддерживается; выберите ${p.types}.`,
  tooLarge: (p) => `Размер файла ${p.name} — ${p.size}; максимум — ${p.limit}.`,
  tooLargeReason: (p) => `Слишком большой файл; максимум — ${p.limit}.`,
  tooMany: (p) => `Файл ${p.name} не добавлен; максимум — ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Не добавлено; максимум — ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `Файл ${p.name} уже добавлен.`
      : `Файл ${p.name} — копия файла ${p.original}.`,
  duplicateReason: "Уже добавлено.",
  notPrepared: "Не удалось подготовить файл к загрузке.",
  packageRefused: "Его нельзя добавить в таком виде. Сожмите его и добавьте ZIP-файл.",
  notAFile: "Это ссылка, а не файл. Сначала сохраните файл на устройство, затем добавьте его.",
  emptyFolder: "В этой папке нет файлов.",
  totalTooLarge: (p) => `Файл ${p.name} не добавлен; максимум для всех файлов вместе — ${p.limit}.`,
  totalTooLargeReason: (p) => `Не добавлено; максимум для всех файлов вместе — ${p.limit}.`,
  cropUnopened: "Не удалось открыть это изображение для обрезки. Его можно загрузить без обрезки.",
  imageDamaged: "Изображение повреждено, или его формат не удаётся открыть.",
  imageTooLarge: "Изображение слишком велико для редактирования в этом браузере.",
  canvasBlocked:
    "Настройки конфиденциальности браузера не позволяют редактировать здесь изображения.",
  locationNotRemoved: "Не удалось удалить из изображения местоположение, поэтому оно не добавлено.",

  // Failed uploads
  refused: "Сервер отклонил этот файл.",
  unauthorized: "Вы вышли из системы. Войдите и повторите попытку.",
  forbidden: "У вас нет прав на загрузку этого файла.",
  sessionExpired: "Сеанс истёк. Обновите страницу и повторите попытку.",
  requestTooLarge: "Сервер отклонил загрузку из-за слишком большого размера.",
  tooBusy: "Сервер перегружен. Повторите попытку позже.",
  linkExpired: "Срок действия ссылки истёк. Обновите страницу и повторите попытку.",
  serverError: "На сервере произошла ошибка. Повторите попытку чуть позже.",
  invalidResponse: "Сервер прислал неожиданный ответ. Повторите попытку или обновите страницу.",
  storageFull: "Хранилище заполнено. Обратитесь к владельцу сайта.",
  storageError: "Хранилище не приняло файл. Повторите попытку чуть позже.",
  blocked: "Хранилище не разрешает загрузку с этого сайта. Обратитесь к владельцу сайта.",
  stalled: "Загрузка остановилась. Проверьте сеть и повторите попытку.",
  unknownError: "Что-то пошло не так. Повторите попытку.",
  unreadable: "Файл изменился или не читается. Выберите его ещё раз.",
  networkError: "Ошибка соединения. Проверьте сеть и повторите попытку.",
  needsReload: "Страница устарела. Обновите её и повторите попытку.",
  notSetUp: "Загрузка файлов на этом сайте настроена неверно. Обратитесь к владельцу сайта.",
  fileNeeded: "Выберите этот файл ещё раз, чтобы продолжить.",
  fieldFile: "файл",
  fieldName: "имя файла",
  fieldSize: "размер файла",
  fieldType: "тип файла",
  fieldHash: "контрольная сумма",

  // Spoken by screen readers
  saidAdded: (p) => `Добавлено: ${named(p)}.`,
  saidStarted: (p) => `Загружается: ${named(p)}.`,
  saidCompleted: (p) => `Загружено: ${named(p)}.`,
  saidFailed: (p) => `Не удалось загрузить ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `Удалено: ${named(p)}.`,
  saidRenamed: (p) => `Новое имя: ${p.name}.`,
  saidReplaced: (p) => `Заменено: ${named(p)}.`,
  saidMoved: (p) =>
    `Файл ${p.name} перемещён на позицию ${number(p.position, p)} из ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Выберите файлы" : "Выберите файл"),
  chooseFolder: "Выберите папку",
  orDrop: "или перетащите сюда",
  dropHere: "Отпустите, чтобы добавить",
  dropRefused: "Этот тип файла не поддерживается",
  limitCount: (p) => `до ${ofCounted(p)}`,
  limitSize: (p) => (p.multiple ? `каждый до ${p.limit}` : `до ${p.limit}`),
  limitTotal: (p) => `всего ${p.limit}`,
  limitReached: "Достигнут предел. Удалите файл, чтобы добавить другой.",

  // A row's phase
  preparing: "Подготовка",
  waiting: "Готов к загрузке",
  queued: "В очереди",
  sending: "Загрузка",
  confirming: "Завершение",
  checking: "Проверка файла",
  retrying: "Повторная попытка",
  offline: "Ожидание соединения",
  paused: "Приостановлено",
  added: "Добавлен",
  complete: "Загружено",

  // List and Errors
  list: "Файлы",
  progressOf: (p) => `Загрузка файла ${p.name}`,
  remove: (p) => `Удалить ${p.name}`,
  retry: (p) => `Повторить загрузку ${p.name}`,
  pause: (p) => `Приостановить ${p.name}`,
  resume: (p) => `Продолжить ${p.name}`,
  downloadFile: (p) => `Скачать ${p.name}`,
  replace: (p) => `Заменить ${p.name}`,
  replacing: (p) => `Заменяет ${p.name}`,
  rename: (p) => `Переименовать ${p.name}`,
  newName: "Новое имя",
  nameNeeded: "Введите имя.",
  reorder: (p) => `Переместить ${p.name}`,
  reorderHint:
    "Перетащите, используйте стрелки или нажмите здесь, а затем на маркер другого файла.",
  chooseAgain: (p) => `Выбрать ${p.name} ещё раз`,
  errors: "Проблемы с загрузкой",
  andMore: (p) => `и ещё ${number(p.count, p)}`,
  dismiss: "Закрыть",

  // Summary
  summary: (p) => `Загружено ${number(p.done, p)} из ${ofCounted(p)}`,
  summaryAdded: (p) => `Добавлено ${number(p.done, p)} из ${number(p.count, p)}`,
  summaryFailed: (p) => `с ошибкой: ${number(p.count, p)}`,
  totalProgress: "Общий ход загрузки",
  speed: (p) => `${p.size}/с`,
  timeLeft: (p) => `осталось ${p.time}`,
  start: "Загрузить",
  pauseAll: "Пауза",
  resumeAll: "Продолжить",
  clearAll: "Очистить всё",

  // Avatar and cropping
  choosePicture: "Выберите изображение",
  changePicture: "Сменить изображение",
  removePicture: "Удалить изображение",
  cropTitle: "Обрезать изображение",
  cropHint: "Перетащите изображение или двигайте его стрелками.",
  cropPosition: (p) => `${number(p.position, p)} из ${number(p.count, p)}`,
  cropSkip: "Пропустить",
  cropCancelAll: "Отменить остальные",
  cropFirstFrame: "Сохранится только первый кадр.",
  zoom: "Масштаб",
  cancel: "Отмена",
  save: "Сохранить",

  // Why a form can't be submitted
  required: "Добавьте файл.",
  fieldNeeded: (p) => `Заполните сведения о файле ${p.name}.`,
  stillUploading: "Дождитесь окончания загрузки.",
  stillPaused: "Продолжите или удалите приостановленную загрузку.",
  stillFailed: "Повторите загрузку или удалите файл с ошибкой.",

  // Composer
  messageLabel: "Сообщение",
  messagePlaceholder: "Напишите сообщение…",
  attach: "Прикрепить файлы",
  send: "Отправить",
  sendWaiting: "Отправится после загрузки файлов.",
  cancelSend: "Отменить отправку",
  sendFailed: "Сообщение не отправлено. Повторите попытку.",
  sendInterrupted: "Отправка прервалась. Проверьте, дошло ли сообщение.",
  sendPending: "Предыдущее сообщение отправится после загрузки его файлов.",
  sendElsewhere: "Написано в другом месте, и отправить можно только туда.",
  sendCancelled: "Отправка отменена.",
  sendAgain: "Отправить снова",
  discard: "Удалить",
  stop: "Остановить",

  // Tray
  tray: "Загрузки",
  trayUploading: (p) => `Загрузка ${ofCounted(p)}`,
  trayComplete: (p) => `Загружено: ${counted(p)}`,
  trayFailed: (p) => `Не загружено: ${counted(p)}`,
  trayDetails: "Подробности",
  cancelAll: "Отменить всё",
  close: "Закрыть",

  // Table
  sortBy: "Сортировка",
  columnName: "Имя",
  columnSize: "Размер",
  columnStatus: "Состояние",
  columnActions: "Действия",
  retryFailed: (p) => `Повторить неудачные (${number(p.count, p)})`,

  // Gallery and cover
  galleryHint: "Перетащите, чтобы изменить порядок. Первое фото — обложка.",
  cover: "Обложка",
  makeCover: (p) => `Сделать ${p.name} обложкой`,
  altText: "Альтернативный текст",
  altTextOf: (p) => `Альтернативный текст для ${p.name}`,
  addCover: "Добавить обложку",
  changeCover: "Сменить обложку",
  removeCover: "Удалить обложку",

  // Viewer
  previousFile: "Предыдущий файл",
  nextFile: "Следующий файл",
  filePosition: (p) => `${number(p.position, p)} из ${number(p.count, p)}`,
  download: "Скачать",
  openInTab: "Открыть в новой вкладке",
  textCut: "Показано только начало файла.",
  noPreview: "Этот файл нельзя показать здесь.",

  // Checklist and camera
  requiredMark: "Обязательно",
  takePhoto: "Сделать фото",
  recordAudio: "Записать звук",
  recordVideo: "Записать видео",
  record: "Записать",
  switchCamera: "Сменить камеру",
  tryAgain: "Повторить",
  add: "Добавить",
  recordingFull: "Запись остановлена: достигнут предельный размер.",
  deviceRefused: "Доступ запрещён. Разрешите его в настройках браузера или выберите файл.",
  deviceMissing: "Камера или микрофон недоступны. Выберите файл.",
  deviceInsecure: "Страница не защищена, поэтому запись невозможна. Выберите файл.",

  // Library
  library: "Ваши файлы",
  search: "Поиск",
  noFiles: "Файлы не найдены.",
  loading: "Загрузка…",
  loadFailed: "Не удалось получить список файлов.",
  addCount: (p) => `Добавить ${counted(p)}`,
}
